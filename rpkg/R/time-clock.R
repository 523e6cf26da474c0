# Date-times, in elapsed seconds or in seconds on the wall clock, which jumps twice a year.
second_calendar <- list(
  axes = function(times) if (has_several_clocks(times)) new_axis("second", times),
  count = function(axis, times) as.numeric(times),
  time = function(axis, units) number_calendar$time(axis, units),
  cycle = function(axis) day_seconds
)

clock_calendar <- list(
  axes = function(times) if (has_several_clocks(times)) new_axis("clock", times),
  count = function(axis, times) wall_seconds(times, axis$like),
  time = function(axis, units) from_wall_seconds(units, axis$like),
  cycle = function(axis) day_seconds
)

day_seconds <- 86400

has_several_clocks <- function(times) inherits(times, "POSIXct") && is.null(daily_clock(times))

time_zone <- function(like) (attr(like, "tzone") %||% "")[1]

wall_seconds <- function(times, like = times) {
  if (inherits(times, "Date")) return(as.numeric(times) * day_seconds)
  local <- as.POSIXlt(times, tz = time_zone(like))
  days <- as.numeric(as.Date(local))
  ((days * 24 + local$hour) * 60 + local$min) * 60 + local$sec
}

# A time that the clock skips becomes the one an hour later, and so keeps its day.
from_wall_seconds <- function(seconds, like) {
  if (inherits(like, "Date")) return(.Date(seconds %/% day_seconds))
  convert <- function(seconds) {
    wall <- as.POSIXlt(.POSIXct(seconds, "UTC"))
    ISOdatetime(
      wall$year + 1900, wall$mon + 1, wall$mday, wall$hour, wall$min, wall$sec,
      tz = time_zone(like)
    )
  }
  times <- convert(seconds)
  skipped <- is.na(times) | wall_seconds(times, like) < seconds - 1
  times[skipped] <- convert(seconds[skipped] + 3600)
  times
}

# Systems differ in which side of a clock change they put a skipped time.
is_same_time <- function(one, other, slack = 1e-3) {
  gap <- as.numeric(one) - as.numeric(other)
  same <- abs(gap) <= slack
  if (inherits(one, "POSIXct") && !all(same)) {
    same <- same | (abs(gap) <= 3600 & abs(wall_seconds(one) - wall_seconds(other, one) - gap) > 1)
  }
  same
}

# Says how to part the two passes through an hour, if that is all that repeats.
repeated_hour_advice <- function(repeats) {
  if (!inherits(repeats, "POSIXct")) return(NULL)
  local <- as.POSIXlt(repeats)
  days <- unique(as.Date(local))
  if (all(local$hour %in% c(23, 0:3)) && all(diff(sort(days)) > 300)) {
    "If the clocks went back then, keep the hours apart with their UTC offsets, as in 01:00+01:00."
  }
}
