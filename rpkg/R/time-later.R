# Times that follow a series, in a forecast or an online state.

# A forecast crosses gaps in at most about so many strides, each of which may hold a break.
most_strides <- 500

# The h times after `last`.
future_times <- function(axis, last, h) {
  if (axis$regular) return(grid_times(axis, round(time_places(axis, last)) + seq_len(h)))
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

# Returns the `steps` from step `done`, whose time is `last`, to the latest of these times, and
# each one's `index` among them. Skipped steps are filled in.
later_steps <- function(model, times, done, last, observed) {
  axis <- model$axis
  abort_at_row(
    as.numeric(times) <= as.numeric(last), label_times(axis, times),
    "New times must come after %s", label_times(axis, last)
  )
  distinct <- distinct_times(times, axis)
  if (!axis$regular && !follows_time(axis)) {
    steps <- new_steps(distinct, done + seq_along(distinct), done)
    return(list(steps = steps, index = done + rank_among(times, distinct)))
  }
  before <- time_places(axis, last)
  places <- time_places(axis, distinct)
  can_stretch <- model_kind(model$prior)$follows_time
  check_reach(axis, places - before, distinct, last)
  if (axis$regular) check_spacing(axis, times, last, can_stretch)
  is_coarse <- !observed && can_stretch
  skipped <- if (axis$regular || !observed) skipped_places(c(before, places), is_coarse)
  order <- order(c(places, skipped))
  time <- distinct[order]
  if (length(skipped) > 0) time[is.na(time)] <- grid_times(axis, skipped)
  if (observed) tell_skipped(axis, time[order > length(places)])
  steps <- new_steps(time, c(places, skipped)[order], done, before)
  list(steps = steps, index = done + match(rank_among(times, distinct), order))
}

# The whole places that lie at least a step from all these. `coarse` thins very many.
skipped_places <- function(places, coarse) {
  first <- ceiling(places[-length(places)] + 1)
  skipped <- sequence(pmax(0, floor(places[-1] - 1) - first + 1), first)
  stride <- if (coarse) max(1, ceiling(length(skipped) / most_strides)) else 1
  skipped[seq_along(skipped) %% stride == 0]
}

# A time between two steps is taken as it is, unless no time passes there or the model counts steps.
check_spacing <- function(axis, times, last, can_stretch) {
  places <- time_places(axis, times)
  is_closed <- axis$unit %in% c("weekday", "opening")
  between <- places != round(places)
  if (is_closed) between <- between | !is_same_time(grid_times(axis, round(places)), times)
  if (!any(between)) return(invisible())
  following <- label_times(axis, future_times(axis, last, 1))
  if (is_closed || !can_stretch) {
    abort_at_row(
      between, label_times(axis, times),
      "New times must keep the spacing of the series, whose next is %s", following
    )
  }
  inform(
    "%s is off the spacing of the series, whose next is %s. It is placed by elapsed time.",
    label_times(axis, times[between][1]), following
  )
}

check_reach <- function(axis, ahead, times, last) {
  far <- which(ahead > limits$rows)[1]
  if (!is.na(far)) {
    abort(
      "New times may be up to %s steps after %s, but %s is %s.", with_commas(limits$rows),
      label_times(axis, last), label_times(axis, times[far]), with_commas(ahead[far])
    )
  }
}
