# An axis counts time in one unit: "number", "month", "day", "weekday",
# "second", or "clock" (seconds on the wall clock, which jumps twice a year).
# `like` is an empty vector of the times' class; `day` and `clock` fix the day
# of the month and the time of day.

to_units <- function(axis, times) {
  if (axis$unit %in% c("number", "second")) return(as.numeric(times))
  wall <- wall_seconds(times, axis$like)
  days <- wall %/% 86400
  switch(axis$unit,
    clock = wall,
    day = days,
    # Day 4 of the epoch was a Monday.
    weekday = (days - 4) %/% 7 * 5 + pmin((days - 4) %% 7, 4),
    month = with(unclass(as.POSIXlt(.Date(days))), (year + 1900) * 12 + mon)
  )
}

from_units <- function(axis, units) {
  if (axis$unit %in% c("number", "second")) {
    if (is.integer(axis$like)) units <- as.integer(round(units))
    attributes(units) <- attributes(axis$like)
    return(units)
  }
  if (axis$unit == "clock") return(from_wall_seconds(units, axis$like))
  days <- switch(axis$unit,
    day = units,
    weekday = units %/% 5 * 7 + units %% 5 + 4,
    month = pmin(month_start(units) + axis$day, month_start(units + 1)) - 1
  )
  from_wall_seconds(days * 86400 + axis$clock, axis$like)
}

month_start <- function(months) {
  start <- as.POSIXlt(.Date(numeric(length(months))))
  start$year <- as.integer(months %/% 12 - 1900)
  start$mon <- as.integer(months %% 12)
  as.numeric(as.Date(start))
}

time_zone <- function(like) (attr(like, "tzone") %||% "")[1]

wall_seconds <- function(times, like) {
  if (inherits(times, "Date")) return(as.numeric(times) * 86400)
  local <- as.POSIXlt(times, tz = time_zone(like))
  days <- as.numeric(as.Date(local))
  ((days * 24 + local$hour) * 60 + local$min) * 60 + local$sec
}

from_wall_seconds <- function(seconds, like) {
  if (inherits(like, "Date")) return(.Date(seconds %/% 86400))
  wall <- as.POSIXlt(.POSIXct(seconds, "UTC"))
  ISOdatetime(
    wall$year + 1900, wall$mon + 1, wall$mday, wall$hour, wall$min, wall$sec,
    tz = time_zone(like)
  )
}

# The units in which sorted times might be evenly spaced, the likeliest first.
candidate_axes <- function(times) {
  like <- times[0]
  axis <- function(unit, ...) list(unit = unit, like = like, ...)
  if (!inherits(times, c("Date", "POSIXct"))) return(list(axis("number")))
  wall <- wall_seconds(times, like)
  clock <- wall[1] %% 86400
  elapsed <- if (inherits(times, "POSIXct")) list(axis("second"), axis("clock"))
  if (any(wall %% 86400 != clock)) return(elapsed)
  days <- wall %/% 86400
  day <- as.POSIXlt(.Date(days))$mday
  month_ends <- all(as.POSIXlt(.Date(days + 1))$mday == 1)
  monthly <- axis("month", clock = clock, day = if (month_ends) 31 else max(day))
  is_monthly <- all(from_units(monthly, to_units(monthly, times)) == times)
  skips_weekends <- all((days - 4) %% 7 < 5) && min(diff(days)) == 1 &&
    diff(range((days - 4) %/% 7)) > 0
  c(
    if (isTRUE(is_monthly)) list(monthly),
    if (skips_weekends) list(axis("weekday", clock = clock)),
    list(axis("day", clock = clock))
  )
}

# The steps in the calendar's most natural cycle, or NULL.
natural_period <- function(axis) {
  cycle <- switch(axis$unit,
    number = 1, month = 12, weekday = 5,
    day = if (axis$step == 1) 7 else 365.25,
    86400
  )
  period <- round(cycle / axis$step, 6)
  if (axis$regular && period >= 2) period
}
