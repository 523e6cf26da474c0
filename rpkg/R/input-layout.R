# A `series` is what the engine sees: `y`, the design `x`, and any `offset`, `trials`, `weights`,
# `lower` and `upper`, in time order and with a row for each skipped step. If some step has
# several rows, `tied` marks those after its first. Uneven steps have the time `elapsed` before
# them, and `cycles` places them in each season that has indices.

# Lays rows out on consecutive `steps`. In skipped ones only what follows from the step itself is
# known: the intercept and the special terms. Returns the `series` and each given row's `position`.
layout_rows <- function(design, frame, response, index, steps, axis) {
  skipped <- setdiff(steps$index, index)
  step <- c(index, skipped)
  order <- order(step)
  source <- replace(order, order > length(index), NA)
  x <- design_matrix(design, frame)[source, , drop = FALSE]
  if (length(skipped) > 0) {
    gaps <- frame[source[is.na(source)], , drop = FALSE]
    env <- terms_env(design_env(design), take_steps(steps, skipped), axis, design)
    variables <- as.list(attr(design$terms, "variables"))[-1]
    for (i in which(vapply(variables, is_call_to, NA, special_terms))) {
      gaps[[i]] <- eval(variables[[i]], env)
    }
    x[is.na(source), ] <- design_matrix(design, gaps)
  }
  if (!is.null(design$kept)) x <- x[, design$kept, drop = FALSE]
  usable <- function(x) replace(x, !(abs(x) <= largest_value), NA)
  series <- list(
    y = response$y[source],
    x = usable(matrix(x, nrow(x), dimnames = list(NULL, design$columns))),
    offset = if (design$has_offset) usable(as.numeric(stats::model.offset(frame))[source]),
    trials = response$trials[source]
  )
  if (!is.null(response$weights)) {
    series$weights <- replace(response$weights[source], is.na(source), 1)
  }
  series$lower <- response$lower[source]
  series$upper <- response$upper[source]
  if (length(step) > length(steps$index)) series$tied <- duplicated(step[order])
  steps <- take_steps(steps, step[order])
  if (any(steps$elapsed != 1)) series$elapsed <- steps$elapsed
  series$cycles <- index_cycles(design, steps, axis)
  list(series = series, position = match(seq_along(index), source))
}

# The rows whose mean response is defined.
complete_rows <- function(series) {
  !is.na(rowSums(series$x) + (series$offset %||% 0))
}

row_steps <- function(series) {
  if (is.null(series$tied)) seq_along(series$y) else cumsum(!series$tied)
}

# Whether each row is the last of its step.
ends_step <- function(series) !c((series$tied %||% logical(length(series$y)))[-1], FALSE)

take_rows <- function(x, rows) if (length(dim(x)) == 2) x[rows, , drop = FALSE] else x[rows]

bind_series <- function(first, second) {
  fill <- function(series, other) {
    absent <- list(weights = 1, tied = FALSE, elapsed = 1, lower = NA, upper = NA)
    for (name in setdiff(names(other), names(series))) {
      series[[name]] <- rep(absent[[name]], length(series$y))
    }
    series
  }
  first <- fill(first, second)
  second <- fill(second, first)[names(first)]
  Map(function(a, b) if (is.matrix(a)) rbind(a, b) else c(a, b), first, second)
}

# Each step's total of the columns of `values`, over the rows that `count`; NA if none does.
step_sums <- function(series, values, count = !is.na(series$y)) {
  values <- as.matrix(values)
  values[!count, ] <- 0
  sums <- unname(rowsum(values, row_steps(series), reorder = FALSE))
  sums[rowsum(count + 0, row_steps(series), reorder = FALSE) == 0, ] <- NA
  sums
}

# Each step's mean of a value for each row, by the rows' weights and trials.
step_means <- function(series, values) {
  if (is.null(series$tied)) return(values)
  size <- rep_len((series$weights %||% 1) * (series$trials %||% 1), length(values))
  count <- !is.na(values + size) & size > 0
  drop(step_sums(series, size * values, count) / step_sums(series, size, count))
}
