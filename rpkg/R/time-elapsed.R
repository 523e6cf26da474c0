# Times that are not evenly spaced. A time's `place` is where it falls on the axis, counted in
# steps from 1, and need not be whole.

# Gaps this near a whole number of steps still show a schedule, such as each month's last workday.
rough_tolerance <- 0.25

# Returns an axis that follows elapsed time, from those that failed to fit the `times`. Its `step`
# is that of the grid from which they seem taken, or else their median gap. A numeric period
# counts in `period_unit`s.
elapsed_axis <- function(axes, times) {
  axis <- Find(function(axis) axis$unit != "weekday", axes)
  gaps <- diff(to_units(axis, times))
  candidates <- list(grid_step(gaps), rough_step(gaps, axis$step), common_step(gaps))
  grid <- Find(function(step) is_fillable(step, gaps), candidates)
  axis$step <- grid %||% axis$step
  units <- if (axis$unit == "second") c(1, 60, 3600, day_seconds) else 1
  axis$period_unit <- grid %||% max(1, units[units <= 2 * axis$step])
  c(axis, elapsed = TRUE)
}

rough_step <- function(gaps, median) {
  counts <- round(gaps / median)
  if (min(counts) < 1 || max(abs(gaps / median - counts)) > rough_tolerance) return(NULL)
  step <- sum(gaps) / sum(counts)
  if (abs(round(step) - step) * sum(counts) < rough_tolerance * step) round(step) else step
}

common_step <- function(gaps) {
  divisor <- function(a, b) if (b == 0) a else divisor(b, a %% b)
  if (all(gaps == round(gaps))) Reduce(divisor, unique(gaps))
}

follows_time <- function(axis) isTRUE(axis$elapsed)

# Whether periods and horizons count in the same steps.
has_grid <- function(axis) axis$regular || identical(axis$period_unit, axis$step)

tell_elapsed <- function(axis) {
  inform(
    "`time` is not evenly spaced, so the model follows elapsed time. %s %s%s.",
    "A step, as in slopes and horizons, is", span_words(axis, axis$step),
    if (has_grid(axis)) "" else
      sprintf(", and a numeric period counts in units of %s", span_words(axis, axis$period_unit))
  )
}

span_words <- function(axis, units) {
  sizes <- switch(axis$unit,
    second = c(second = 1, minute = 60, hour = 3600, day = day_seconds),
    day = c(day = 1), month = c(month = 1)
  )
  if (is.null(sizes)) return(format_numbers(units))
  size <- sizes[max(1, findInterval(units, sizes))]
  paste0(format_numbers(units / size), " ", names(size), if (units != size) "s")
}

time_places <- function(axis, times) {
  units <- to_units(axis, times)
  if (axis$unit %in% c("day", "month")) {
    # These calendars count whole units, between which a later time may fall.
    anchors <- from_units(axis, units)
    beyond <- (as.numeric(times) - as.numeric(anchors)) * !is_same_time(anchors, times)
    lengths <- abs(as.numeric(from_units(axis, units + sign(beyond))) - as.numeric(anchors))
    units <- units + ifelse(beyond == 0, 0, beyond / lengths)
  }
  places <- (units - axis$origin) / axis$step + 1
  slack <- if (axis$regular && axis$unit == "number") 5 * grid_tolerance else 1e-7
  ifelse(abs(places - round(places)) <= slack, round(places), places)
}

# Consecutive steps after step `done`, whose place is `before`: each one's `index`, `time` and
# `place`, and the steps' worth of time that has `elapsed` since the last.
new_steps <- function(time, place, done = 0, before = place[1] - 1) {
  elapsed <- pmax(1e-6, signif(diff(c(before, place)), 10))
  list(index = done + seq_along(time), time = time, place = place, elapsed = elapsed)
}

series_steps <- function(axis, time) {
  new_steps(time, if (follows_time(axis)) time_places(axis, time) else seq_along(time))
}

take_steps <- function(steps, index) lapply(steps, `[`, index - steps$index[1] + 1)

# The steps that a model's times span.
time_span <- function(model) max(series_steps(model$axis, model$time)$place)
