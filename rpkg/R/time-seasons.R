# Where steps fall in a season. A `cycle` has each step's `place` along it, its `length` in those
# units, its usual `period` in steps, and the `points` of it that the times can tell apart.

# Usual lengths, in days.
named_seasons <- c(day = 1, week = 7, month = 30.4375, year = 365.25)

# A design without `local_clock` is of format 2 or earlier, and was fitted by elapsed hours.
season_cycle <- function(period, steps, axis, local_clock) {
  if (is.character(period)) return(named_cycle(period, steps, axis))
  period <- numeric_period(period, axis)
  keeps_clock <- local_clock && axis$unit == "second" && (axis$regular || follows_time(axis)) &&
    any(abs(period * axis$step / day_seconds - c(1, 7)) < 1e-5)
  new_cycle(if (keeps_clock) wall_places(axis, steps$time) else steps$place, period, axis)
}

new_cycle <- function(place, period, axis) {
  # Times off any grid fall all around a cycle, however short it is.
  points <- if (has_grid(axis)) period else max(7, period)
  list(place = place, length = period, period = period, points = points)
}

default_period <- function(axis) {
  if (follows_time(axis) && !has_grid(axis) && is_dated(axis$like)) {
    return(c("day", "week", "year")[findInterval(step_days(axis), c(0.5, 2)) + 1])
  }
  natural_period(axis) %||% abort("`season()` needs a `period`, as the times do not imply one.")
}

numeric_period <- function(period, axis) {
  if (!follows_time(axis)) return(check_number(period, 2, limits$rows))
  steps <- check_number(period, 0, largest_value) * axis$period_unit / axis$step
  is_daily <- is_dated(axis$like) && step_days(axis) >= 1
  # No schedule has such a season but the year, whatever its own step.
  if (is_daily && period >= 365 && period <= 366) steps <- period / step_days(axis)
  if (steps < 2 && !(is_daily && period == 7 && !has_grid(axis))) {
    abort(
      "A `period` of %s is under two of the usual gaps in `time`, which are %s.%s",
      span_words(axis, period * axis$period_unit), span_words(axis, axis$step),
      if (is_dated(axis$like)) " Name the season instead, as in season(\"year\")." else ""
    )
  }
  steps
}

# The days that a step takes, on average.
step_days <- function(axis) {
  axis$step * switch(axis$unit,
    month = named_seasons[["month"]], day = 1, weekday = 7 / 5, second = , clock = 1 / day_seconds,
    opening = axis$cycle / day_seconds / length(axis$open)
  )
}

wall_places <- function(axis, times) {
  first <- wall_seconds(from_units(axis, axis$origin), axis$like)
  1 + (wall_seconds(times, axis$like) - first) / round(step_days(axis) * day_seconds, 6)
}

named_cycle <- function(name, steps, axis) {
  name <- check_choice(tolower(trimws(name)), names(named_seasons), "period")
  if (name == "year" && !is.null(ts_parts_of_year(axis))) {
    return(new_cycle(steps$place, ts_parts_of_year(axis), axis))
  }
  if (!is_dated(axis$like)) {
    abort(
      "`season(\"%s\")` needs dates, but the times are plain numbers. %s", name,
      "Give dates as `time`, or the season's period as a number of steps."
    )
  }
  period <- round(named_seasons[[name]] / step_days(axis), 6)
  finest <- c(day = 1, month = named_seasons[["month"]])[axis$unit]
  if ((period < 2 && has_grid(axis)) || isTRUE(named_seasons[[name]] <= finest)) {
    abort("`season(\"%s\")` needs at least two times in each %s, but `time` has not.", name, name)
  }
  if (name %in% c("day", "week")) return(clock_cycle(name, period, steps, axis))
  if (axis$unit == "month" && axis$regular) return(new_cycle(steps$place, period, axis))
  calendar_cycle(name, period, steps$time, axis)
}

# Steps with a recurring closure keep to the local clock already.
clock_cycle <- function(name, period, steps, axis) {
  is_closed <- axis$unit %in% c("weekday", "opening")
  if (is_closed && name == "day" && axis$cycle > day_seconds) {
    a_day <- table(axis$open %/% day_seconds)
    if (any(a_day != a_day[1])) {
      abort("`season(\"day\")` needs the same times each day. Use season(\"week\") alone.")
    }
    period <- a_day[[1]]
  }
  new_cycle(if (is_closed) steps$place else wall_places(axis, steps$time), period, axis)
}

# A date has the same place in every year, and 29 February shares the 28th's. The last day of a
# month takes the place of the 31st.
calendar_cycle <- function(name, period, times, axis) {
  days <- wall_seconds(times, axis$like) / day_seconds
  dates <- .Date(floor(days))
  length <- if (name == "year") 365 else 31
  place <- if (name == "year") {
    into <- days - as.numeric(clock::date_start(dates, "year"))
    shared <- clock::date_leap_year(dates) * pmin(pmax(into - 58, 0), 2) / 2
    length * clock::get_year(dates) + into - shared + 1
  } else {
    is_last <- dates == clock::date_end(dates, "month")
    length * month_numbers(dates) + ifelse(is_last, length, clock::get_day(dates))
  }
  cycle <- new_cycle(place, period, axis)
  cycle$length <- length
  if (step_days(axis) < 1.5) cycle$points <- length
  # A payday is too sharp for some of the harmonics to do.
  if (name == "month") cycle$harmonics <- cycle$points %/% 2
  cycle
}
