# Dates, and date-times that all have the axis's `clock`: the same time of day.
day_calendar <- list(
  axes = function(times) {
    clock <- daily_clock(times)
    if (!is.null(clock)) new_axis("day", times, clock = clock)
  },
  count = function(axis, times) day_numbers(times, axis$clock, axis$like),
  time = function(axis, units) from_wall_seconds(units * day_seconds + axis$clock, axis$like),
  cycle = function(axis) if (axis$step == 1) 7 else 365.25
)

# Rounding absorbs the hour by which a clock change may move a time.
day_numbers <- function(times, clock, like = times) {
  round((wall_seconds(times, like) - clock) / day_seconds)
}

# The seconds after midnight that all the times share, or NULL.
daily_clock <- function(times) {
  if (!inherits(times, "POSIXct")) return(if (inherits(times, "Date")) 0)
  clocks <- wall_seconds(utils::head(times, 3)) %% day_seconds
  clock <- clocks[max(1, anyDuplicated(clocks))]
  days <- day_numbers(times, clock)
  if (anyDuplicated(days) > 0) return(NULL)
  if (all(is_same_time(times, from_wall_seconds(days * day_seconds + clock, times)))) clock
}

# Day 4 of the epoch was a Monday.
first_monday <- 4
