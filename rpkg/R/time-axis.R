# Times may stray this far from an even grid, in steps, as rounded ones do.
grid_tolerance <- 0.02

# Skipped times are filled in only while the rows grow at most this many times.
most_filled <- 10

# Returns the axis of the times and each one's `index` on it.
place_times <- function(times) {
  text_order <- attr(times, "order")
  attr(times, "order") <- NULL
  order <- order_times(times)
  axes <- lapply(candidate_axes(times[order]), fit_grid, times = times[order])
  axis <- Find(function(axis) axis$regular, axes) %||% axes[[length(axes)]]
  axis$text_order <- text_order
  if (!axis$regular) {
    inform(paste(
      "`time` is not evenly spaced, so each row counts as one step, whatever",
      "the gap before it. Forecast times go on by the median gap."
    ))
    return(list(axis = axis, index = order(order), times = times))
  }
  if (axis$unit == "weekday") {
    inform("`time` has weekdays only, so Friday to Monday counts as one step.")
  }
  list(axis = axis, index = grid_index(axis, times), times = times)
}

order_times <- function(times) {
  repeated <- anyDuplicated(as.numeric(times))
  if (repeated > 0) {
    abort(
      "`time` has duplicates: %s is in row %d and again in row %d. %s",
      format(times[repeated]), which(times == times[repeated])[1], repeated,
      "Aggregate them, or use dglmppm_many() for several series."
    )
  }
  if (is.unsorted(as.numeric(times))) inform("The rows were sorted by `time`.")
  order(as.numeric(times))
}

fit_grid <- function(axis, times) {
  units <- to_units(axis, times)
  gaps <- diff(units)
  axis$origin <- units[1]
  axis$regular <- FALSE
  axis$step <- sort(gaps)[ceiling(length(gaps) / 2)]
  if (min(gaps) <= 0) return(axis)
  single <- gaps < 1.5 * min(gaps)
  steps <- c(0, cumsum(round(gaps / mean(gaps[single]))))
  step <- (units[length(units)] - units[1]) / max(steps)
  # Whole units are never rounded, so they must fit exactly.
  tolerance <- if (all(units == round(units))) 1e-9 else grid_tolerance
  even <- all(abs((units - units[1]) / step - steps) <= tolerance)
  if (even && mean(single) >= 0.5 && max(steps) < most_filled * length(units)) {
    axis$regular <- TRUE
    axis$step <- step
  }
  axis
}

grid_index <- function(axis, times) {
  round((to_units(axis, times) - axis$origin) / axis$step) + 1
}

grid_times <- function(axis, index) {
  from_units(axis, axis$origin + (index - 1) * axis$step)
}

# The times of steps `first` to the last of `index`, keeping those given.
fill_times <- function(axis, index, times, first = 1) {
  if (max(index) - first >= limits$rows) {
    abort(
      "A series may have up to %s rows, but this one has %s.",
      with_commas(limits$rows), with_commas(max(index) - first + 1)
    )
  }
  steps <- first:max(index)
  if (length(steps) == length(index)) return(times[order(index)])
  filled <- grid_times(axis, steps)
  filled[index - first + 1] <- times
  skipped <- filled[-(index - first + 1)]
  inform(
    "%s skipped time(s), first %s, count as missing responses, not as zeros.",
    with_commas(length(skipped)), format(skipped[1])
  )
  filled
}

# The h times after step `done`, whose own time is `last`.
future_times <- function(axis, done, last, h) {
  if (axis$regular) return(grid_times(axis, done + seq_len(h)))
  from_units(axis, to_units(axis, last) + seq_len(h) * axis$step)
}

# Reads times given after the fit in the class of the fitted ones.
read_later_times <- function(axis, times) {
  times <- read_times(times, axis$text_order)
  attr(times, "order") <- NULL
  if (inherits(axis$like, "POSIXct") && inherits(times, "Date")) {
    times <- from_wall_seconds(wall_seconds(times), axis$like)
  }
  kind <- function(x) inherits(x, c("Date", "POSIXct"), which = TRUE) > 0
  if (any(kind(times) != kind(axis$like))) {
    abort(
      "Times must be %s like the series' own, not %s.",
      class(axis$like)[1], class(times)[1]
    )
  }
  times
}

# The steps of times that follow step `done`.
later_index <- function(axis, times, done, last) {
  order <- order_times(times)
  abort_at_row(
    as.numeric(times) <= as.numeric(last), times,
    "New times must come after %s", format(last)
  )
  if (!axis$regular) return(done + order(order))
  index <- grid_index(axis, times)
  expected <- grid_times(axis, index)
  slack <- if (axis$unit == "number") 5 * grid_tolerance * axis$step else 1e-3
  abort_at_row(
    abs(as.numeric(times) - as.numeric(expected)) > slack | index <= done |
      duplicated(index),
    times, "New times must keep the spacing of the series, whose next is %s",
    format(grid_times(axis, done + 1))
  )
  index
}
