# Times may stray this far from an even grid, in steps, as rounded ones do.
grid_tolerance <- 0.02

# Skipped times are filled in only while the steps grow at most this many times.
most_filled <- 10

# Returns the axis of the times and each one's `index` on it.
place_times <- function(times) {
  labels <- list(
    text_order = attr(times, "order"), form = attr(times, "form"),
    ignores_offsets = attr(times, "ignores_offsets")
  )
  times <- bare_times(times)
  distinct <- distinct_times(times, labels)
  if (length(distinct) < 2) {
    abort("`time` must have at least 2 values, but all are %s.", label_times(labels, distinct))
  }
  axis <- c(choose_axis(distinct), Filter(length, labels))
  tell_doubt(axis, distinct)
  if (!axis$regular) {
    inform(paste(
      "`time` is not evenly spaced, so each time counts as one step, whatever",
      "the gap before it. Forecast times go on by the median gap."
    ))
    return(list(axis = axis, index = rank_among(times, distinct), times = times))
  }
  note <- calendar(axis$unit)$note
  if (!is.null(note)) inform("%s", note(axis))
  list(axis = axis, index = grid_index(axis, times), times = times)
}

bare_times <- function(times) structure(times, order = NULL, form = NULL, ignores_offsets = NULL)

rank_among <- function(times, distinct) match(as.numeric(times), as.numeric(distinct))

# The distinct times, in order. Rows that share one are announced, if `axis` is not yet known.
distinct_times <- function(times, axis) {
  numbers <- as.numeric(times)
  repeats <- duplicated(numbers)
  if (any(repeats) && !all(repeats[-1]) && !isTRUE(axis$tied)) {
    first <- which(repeats)[1]
    inform(
      "`time` has duplicates: %s is in row %d and again in row %d. %s %s",
      label_times(axis, times[first]), match(numbers[first], numbers), first,
      "Rows with the same time count as observations of one step.",
      repeated_hour_advice(times[repeats]) %||% "If they are separate series, use dglmppm_many()."
    )
  }
  if (is.unsorted(numbers[!repeats])) inform("The rows were sorted by `time`.")
  times[!repeats][order(numbers[!repeats])]
}

# The first calendar that spaces the times evenly, unless a closure explains more of its gaps.
choose_axis <- function(times) {
  fit_all <- function(calendars) {
    axes <- lapply(Filter(length, lapply(calendars, `[[`, "axes")), function(axes) axes(times))
    lapply(do.call(c, unname(axes)), fit_grid, times = times)
  }
  steps <- function(axis) if (axis$regular) grid_index(axis, times[length(times)]) else Inf
  axes <- fit_all(calendars()[names(calendars()) != "opening"])
  axis <- Find(function(axis) axis$regular, axes) %||% axes[[length(axes)]]
  if (steps(axis) == length(times)) return(axis)
  axes <- c(list(axis), fit_all(calendars()["opening"]))
  axes[[which.min(vapply(axes, steps, 0))]]
}

tell_doubt <- function(axis, times) {
  doubt <- if (!is.null(axis$form)) calendar(axis$form$calendar)$doubt
  text <- if (!is.null(doubt)) doubt(times, axis$form)
  if (!is.null(text)) inform("%s", text)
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
  source <- match(steps, index)
  if (!anyNA(source)) return(times[source])
  filled <- grid_times(axis, steps)
  filled[index - first + 1] <- times
  inform(
    "%s skipped time(s), first %s, count as missing responses, not as zeros.",
    with_commas(sum(is.na(source))), label_times(axis, filled[is.na(source)][1])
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
  given <- times
  times <- read_ts_labels(times, axis) %||% bare_times(read_times(times, axis))
  if (inherits(axis$like, "POSIXct") && inherits(times, "Date")) {
    times <- from_wall_seconds(wall_seconds(times), axis$like)
  }
  kind <- function(x) inherits(x, c("Date", "POSIXct"), which = TRUE) > 0
  if (any(kind(times) != kind(axis$like))) {
    abort(
      "Times must be %s like the series' own, such as %s, not %s.",
      class(given_times(axis, axis$like))[1], label_times(axis, grid_times(axis, 1)),
      class(given)[1]
    )
  }
  times
}

# The steps of times that follow step `done`.
later_index <- function(axis, times, done, last) {
  refuse <- function(bad, ...) if (any(bad)) abort_at_row(bad, label_times(axis, times), ...)
  refuse(
    as.numeric(times) <= as.numeric(last), "New times must come after %s", label_times(axis, last)
  )
  distinct <- distinct_times(times, axis)
  if (!axis$regular) return(done + rank_among(times, distinct))
  index <- grid_index(axis, times)
  slack <- if (axis$unit == "number") 5 * grid_tolerance * axis$step else 1e-3
  refuse(
    !is_same_time(grid_times(axis, index), times, slack) | index <= done,
    "New times must keep the spacing of the series, whose next is %s",
    label_times(axis, grid_times(axis, done + 1))
  )
  index
}

# The steps of the times that an argument names, which must lie within `range`.
match_times <- function(values, name, axis, time, range) {
  given <- with_context(sprintf("`%s`", name), read_later_times(axis, values))
  slack <- 5 * grid_tolerance * min(diff(as.numeric(time)))
  if (is_dated(time)) slack <- min(slack, 1e-3)
  index <- findInterval(as.numeric(given) + slack, as.numeric(time))
  matched <- is_same_time(time[pmax(index, 1)], given, slack) &
    index >= range[1] & index <= range[2]
  if (all(matched)) return(index)
  near <- index[!matched][1]
  label <- function(index) label_times(axis, time[index])
  abort(
    "`%s` must be %s of the series from %s to %s, not %s.%s",
    name, if (name == "breaks") "times" else "a time", label(range[1]), label(range[2]),
    format(values[!matched][1]),
    if (near < range[1] || near > range[2]) "" else sprintf(
      " That falls between %s and %s; give the last time that the event left untouched.",
      label(near), label(near + 1)
    )
  )
}
