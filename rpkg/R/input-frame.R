# Checks of the variables of a model frame, whose rows are those of the data.

# Stops at the first covariate, offset or weight that is unusable in a `needed` row.
# `source` gives the rows' numbers in the data.
check_covariates <- function(frame, needed, reason, source = seq_along(needed), advice = "") {
  for (name in names(frame)) {
    values <- as.matrix(frame[[name]])
    bad <- is.na(values)
    if (is.numeric(values)) bad <- bad | abs(values) > largest_value
    row <- which(needed & rowSums(bad) > 0)[1]
    if (!is.na(row)) {
      first <- values[row, which(bad[row, ])[1]]
      abort(
        "`%s` must be known and finite %s, but row %d is %s.%s", sub("^[(](.*)[)]$", "\\1", name),
        reason, source[row], describe(unname(first)), if (is.na(first)) advice else ""
      )
    }
  }
}

# A lag leaves the first rows without covariates, so their responses cannot be used.
leading_gap <- function(frame, seen, index) {
  if (ncol(frame) == 0) return(logical(length(index)))
  known <- stats::complete.cases(frame)
  leading <- any(known) & seen & index < min(Inf, index[known])
  if (any(leading)) {
    inform("Counting as missing %s at the start without covariates.", counted(sum(leading), "row"))
  }
  leading
}

# stats::lag() moves the times of a series and not its values, and a model frame has no times.
warn_unshifted <- function(terms, columns, env, response) {
  visit <- function(x) {
    if (!is.call(x)) return()
    is_lag <- identical(x[[1]], quote(stats::lag)) ||
      (is_call_to(x, "lag") && identical(get0("lag", env, mode = "function"), stats::lag))
    values <- function(x) as.vector(eval(x, columns, env))
    if (is_lag && identical(values(x), values(x[[2]]))) {
      warn(
        "`%s` shifts no values here, as stats::lag() changes only a series' times%s. %s",
        deparse1(x),
        if (identical(x[[2]], response)) ", so the response is regressed on itself" else "",
        sprintf("Use dplyr::lag(%1$s) or c(NA, head(%1$s, -1)).", deparse1(x[[2]]))
      )
    }
    lapply(as.list(x)[-1], visit)
  }
  visit(attr(terms, "variables"))
}

warn_too_wide <- function(design, observed) {
  one_each <- names(Filter(function(levels) length(levels) >= max(3, observed), design$levels))
  if (length(design$columns) > observed || length(one_each) > 0) {
    warn(
      "The formula gives %d coefficients for %s, so the prior decides the answer.%s",
      length(design$columns), counted(observed, "response"),
      c(sprintf(" If `%s` is the time, give it as `time`.", one_each), "")[1]
    )
  }
}
