# Stops at the first covariate or offset that is unusable in a `needed` row.
check_covariates <- function(frame, needed, reason) {
  for (name in names(frame)) {
    values <- as.matrix(frame[[name]])
    bad <- is.na(values)
    if (is.numeric(values)) bad <- bad | abs(values) > largest_value
    first <- values[cbind(seq_along(needed), max.col(bad, "first"))]
    abort_at_row(
      needed & rowSums(bad) > 0, first,
      "`%s` must be known and finite %s", name, reason
    )
  }
}

# Lays rows out on consecutive `steps`. In skipped ones only what follows from
# the step itself is known: the intercept, trend and season.
layout_rows <- function(design, frame, response, index, steps, axis) {
  source <- match(steps, index)
  x <- design_matrix(design, frame)[source, , drop = FALSE]
  if (anyNA(source)) {
    gaps <- frame[source[is.na(source)], , drop = FALSE]
    env <- terms_env(design_env(design), steps[is.na(source)], axis, design$shrunk)
    variables <- as.list(attr(design$terms, "variables"))[-1]
    for (i in which(vapply(variables, is_call_to, NA, c("trend", "season")))) {
      gaps[[i]] <- eval(variables[[i]], env)
    }
    x[is.na(source), ] <- design_matrix(design, gaps)
  }
  if (!is.null(design$kept)) x <- x[, design$kept, drop = FALSE]
  usable <- function(x) replace(x, !(abs(x) <= largest_value), NA)
  list(
    y = response$y[source],
    x = usable(matrix(x, nrow(x), dimnames = list(NULL, design$columns))),
    offset = if (design$has_offset) {
      usable(as.numeric(stats::model.offset(frame))[source])
    },
    trials = response$trials[source]
  )
}

# The rows whose mean response is defined.
complete_rows <- function(series) {
  !is.na(rowSums(series$x) + (series$offset %||% 0))
}
