# Times with a recurring closure, which counts as no time at all. `open` holds the
# seconds after the start of each `cycle`, a day or a week, at which steps fall.
opening_calendar <- list(
  axes = function(times) {
    if (is_dated(times)) c(opening_axis(times, day_seconds), opening_axis(times, 7 * day_seconds))
  },
  count = function(axis, times) {
    wall <- opening_seconds(times, axis$clock, axis$like)
    wall %/% axis$cycle * length(axis$open) + findInterval(wall %% axis$cycle, axis$open) - 1
  },
  time = function(axis, units) {
    slots <- length(axis$open)
    wall <- units %/% slots * axis$cycle + axis$open[units %% slots + 1]
    from_wall_seconds(wall + first_monday * day_seconds, axis$like)
  },
  cycle = function(axis) {
    a_day <- unique(as.vector(table(axis$open %/% day_seconds)))
    if (length(a_day) == 1 && a_day > 1) a_day else length(axis$open)
  },
  note = function(axis) {
    sprintf(
      "`time` has the same %s every %s, so the gaps between them count as no time. %s",
      counted(length(axis$open), if (is.null(axis$clock)) "time" else "day"),
      if (axis$cycle == day_seconds) "day" else "week",
      "If they are missing observations instead, add their rows with NA responses."
    )
  }
)

# Monday to Friday, which one weekend is enough to show.
weekday_calendar <- list(
  axes = function(times) {
    clock <- daily_clock(times)
    if (is.null(clock)) return(NULL)
    days <- day_numbers(times, clock) - first_monday
    if (all(days %% 7 < 5) && min(diff(days)) == 1 && diff(range(days %/% 7)) > 0) {
      new_axis("weekday", times, clock = clock)
    }
  },
  count = function(axis, times) {
    days <- day_calendar$count(axis, times) - first_monday
    days %/% 7 * 5 + pmin(days %% 7, 4)
  },
  time = function(axis, units) day_calendar$time(axis, units %/% 5 * 7 + units %% 5 + first_monday),
  cycle = function(axis) 5,
  note = function(axis) "`time` has weekdays only, so Friday to Monday counts as one step."
)

# Seconds on the wall clock since a Monday began.
opening_seconds <- function(times, clock, like = times) {
  wall <- if (is.null(clock)) {
    wall_seconds(times, like)
  } else {
    day_numbers(times, clock, like) * day_seconds + clock
  }
  round(wall, 3) - first_monday * day_seconds
}

# A closure must recur twice, or three times among other gaps, which chance could mimic.
opening_axis <- function(times, cycle) {
  clock <- daily_clock(times)
  open <- sort(unique(opening_seconds(times, clock) %% cycle))
  gaps <- diff(c(open[length(open)] - cycle, open))
  if (all(gaps == gaps[1]) || length(open) > length(times) / 2) return(NULL)
  axis <- new_axis("opening", times, clock = clock, cycle = cycle, open = open)
  units <- to_units(axis[[1]], times)
  span <- units[length(units)] - units[1]
  if (span >= 2 * length(times)) return(NULL)
  crossings <- tabulate((units[1] + seq_len(span)) %% length(open) + 1, length(open))
  if (min(crossings[gaps > min(gaps)]) >= 2 + (span >= length(times))) axis
}
