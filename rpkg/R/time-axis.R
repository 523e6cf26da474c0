# Times may stray this far from an even grid, in steps, as rounded ones do.
grid_tolerance <- 0.02

# Skipped times are filled in only while the steps grow at most this many times.
most_filled <- 10

# Returns the axis of the times and each one's `index` on it. Unless the model `can_stretch` its
# steps, irregular times count as one each.
place_times <- function(times, can_stretch = TRUE) {
  labels <- list(
    text_order = attr(times, "order"), form = attr(times, "form"),
    ignores_offsets = attr(times, "ignores_offsets")
  )
  times <- bare_times(times)
  distinct <- distinct_times(times, labels)
  if (length(distinct) < 2) {
    abort("`time` must have at least 2 values, but all are %s.", label_times(labels, distinct))
  }
  axis <- c(choose_axis(distinct, can_stretch), Filter(length, labels))
  tell_doubt(axis, distinct)
  if (!axis$regular) {
    if (can_stretch) tell_elapsed(axis) else inform(paste(
      "`time` is not evenly spaced, but the discount model counts each time as one step, whatever",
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
choose_axis <- function(times, can_stretch) {
  fit_all <- function(calendars) {
    axes <- lapply(Filter(length, lapply(calendars, `[[`, "axes")), function(axes) axes(times))
    lapply(do.call(c, unname(axes)), fit_grid, times = times)
  }
  steps <- function(axis) if (axis$regular) grid_index(axis, times[length(times)]) else Inf
  axes <- fit_all(calendars()[names(calendars()) != "opening"])
  axis <- Find(function(axis) axis$regular, axes) %||% axes[[length(axes)]]
  if (steps(axis) == length(times)) return(axis)
  rivals <- c(list(axis), fit_all(calendars()["opening"]))
  axis <- rivals[[which.min(vapply(rivals, steps, 0))]]
  if (axis$regular || !can_stretch) axis else elapsed_axis(axes, times)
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
  step <- if (min(gaps) > 0) grid_step(gaps)
  if (is_fillable(step, gaps) && mean(gaps < 1.5 * step) >= 0.5) {
    axis$regular <- TRUE
    axis$step <- step
  }
  axis
}

# The step of an even grid that the least gaps are single steps of, or NULL. Whole units are never
# rounded, so they must fit exactly.
grid_step <- function(gaps) {
  steps <- cumsum(round(gaps / mean(gaps[gaps < 1.5 * min(gaps)])))
  step <- sum(gaps) / max(steps)
  tolerance <- if (all(gaps == round(gaps))) 1e-9 else grid_tolerance
  if (all(abs(cumsum(gaps) / step - steps) <= tolerance)) step
}

is_fillable <- function(step, gaps) {
  !is.null(step) && round(sum(gaps) / step) < most_filled * (length(gaps) + 1)
}

grid_index <- function(axis, times) {
  round((to_units(axis, times) - axis$origin) / axis$step) + 1
}

grid_times <- function(axis, index) {
  from_units(axis, axis$origin + (index - 1) * axis$step)
}

# The times of all steps up to the last of `index`, keeping those given.
fill_times <- function(axis, index, times) {
  if (max(index) > limits$rows) {
    abort(
      "A series may have up to %s rows, but this one has %s.",
      with_commas(limits$rows), with_commas(max(index))
    )
  }
  steps <- seq_len(max(index))
  source <- match(steps, index)
  if (!anyNA(source)) return(times[source])
  filled <- grid_times(axis, steps)
  filled[index] <- times
  tell_skipped(axis, filled[is.na(source)])
  filled
}

tell_skipped <- function(axis, times) {
  if (length(times) == 0) return(invisible())
  inform(
    "%s skipped time(s), first %s, count as missing responses, not as zeros.",
    with_commas(length(times)), label_times(axis, times[1])
  )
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
