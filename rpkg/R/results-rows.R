# Results for the rows of the user's data, in its order.

# The rows that fitted() and residuals() cover: each one's `position` in the series, the
# `scale` of its mean response to that there, and its `own` response, trials and weight.
# Unless `by_row`, a plain series in time order has a row for each step.
result_rows <- function(model, by_row = isTRUE(model$rows$by_row)) {
  rows <- model$rows
  position <- (if (by_row) rows$position) %||% seq_along(model$series$y)
  own <- model$series[names(model$series) %in% c("y", "trials", "weights")]
  list(
    position = position, step = row_steps(model$series)[position], names = rows$names,
    scale = rows$scale %||% 1, own = rows$own %||% lapply(own, `[`, position)
  )
}

# Names a vector or table of such rows, and leaves out or blanks those that `na.action` dropped.
finish_rows <- function(model, values) {
  names <- model$rows$names
  omitted <- model$rows$omitted
  if (is.data.frame(values)) {
    rownames(values) <- unique_names(names)
    values[omitted, c("mean", "lower", "upper")] <- NA
  } else {
    values <- stats::setNames(replace(values, omitted, NA), names)
  }
  if (is.null(omitted) || inherits(omitted, "exclude")) values else take_rows(values, -omitted)
}

# `subset` may take a row twice.
unique_names <- function(names) {
  if (anyDuplicated(names) > 0) make.unique(as.character(names)) else names
}

# For each row of `data`, which of the fit's result_rows(by_row = TRUE) it is, or NA. The
# responses must agree, so that data in another order cannot be misaligned.
match_data <- function(model, data) {
  if (!is.data.frame(data)) abort("`data` must be a data frame, not %s.", describe(data))
  rows <- result_rows(model, TRUE)
  response <- tryCatch(
    unwrap_series(eval(model$formula[[2]], data, design_env(model$design)))$values,
    error = function(e) NULL
  )
  first_column <- function(x) as.vector(as.matrix(x)[, 1])
  fitted <- first_column(model$rows$frame[[1]] %||% rows$own$y)
  agrees <- function(found) {
    length(found) == nrow(data) && !all(is.na(found)) && (NROW(response) != nrow(data) ||
      all(first_column(response) == fitted[found], na.rm = TRUE))
  }
  candidates <- list(
    function() if (is.null(model$axis$tied)) match_by_time(model, data, rows$step),
    function() match(seq_len(model$rows$count %||% 0), model$rows$source),
    function() seq_along(rows$position),
    function() match(rownames(data), as.character(rows$names))
  )
  # After `subset`, rows that were left out may share the times of those that were fitted.
  for (candidate in candidates[if (length(rows$position) < nrow(data)) c(2, 1, 4) else 1:4]) {
    found <- candidate()
    if (agrees(found)) return(found)
  }
  abort("`data` must be the data that were fitted, but its rows do not match them.")
}

match_by_time <- function(model, data, steps) {
  times <- tryCatch(
    read_later_times(model$axis, eval(model$time_expression, data, design_env(model$design))),
    error = function(e) NULL
  )
  match(as.numeric(times), as.numeric(model$time)[steps])
}
