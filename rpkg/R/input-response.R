largest_count <- 1e12
largest_value <- 1e50

# Returns the checked `y`, for the binomial `trials`, any `weights` that are not trials, and if
# censored the `lower` and `upper` limits. `known` describes the response of earlier rows.
read_response <- function(values, name, family, known = NULL, weights = NULL) {
  support <- families[[family]]$support
  if (inherits(values, "Surv")) return(read_censored(values, name, family, weights))
  if (!is.null(weights)) values <- blank_rows(values, which(weights > 0))
  response <- if (support == "trials") {
    weigh_binomial(read_binomial(values, name, known$levels, !is.null(weights)), weights, known)
  } else {
    list(y = read_values(values, name, support, weights), weights = weights)
  }
  if (!is.null(response$weights)) response$weights[!weights > 0 | is.na(weights)] <- 1
  response
}

read_values <- function(values, name, support, weights) {
  is_binary <- is.logical(values) || (is.factor(values) && nlevels(values) == 2)
  if (is_binary && !all(is.na(values))) {
    row <- which(!is.na(values))[1]
    abort(
      "`%s` must be numeric, not %s, but row %d is %s. For yes or no, use family = binomial().",
      name, class(values)[1], row, describe(values[row])
    )
  }
  if (NCOL(values) != 1) {
    abort(
      "`%s` has %d columns, but this family takes one. %s", name, NCOL(values),
      "Use binomial() for cbind(yes, no), or dglmppm_many() for many series."
    )
  }
  y <- as_numbers(values, name)
  if (support == "count") {
    # With weights as exposures, the responses are rates.
    is_rate <- !is.null(weights) && !all(is_whole(y), na.rm = TRUE)
    totals <- check_counts(if (is_rate) y * weights else y, paste0(name, if (is_rate) " * weights"))
    if (!is_rate) y <- totals
  }
  if (support == "positive") {
    abort_at_row(
      y <= 0, y, "`%s` must be positive for the Gamma family (\"tweedie\" takes zeros)", name
    )
    abort_at_row(y < 1 / largest_value, y, "`%s` must be above 1e-50", name)
  }
  if (support == "amount") {
    abort_at_row(y < 0, y, "`%s` must not be negative for the Tweedie family", name)
    abort_at_row(y > 0 & y < 1 / largest_value, y, "`%s` must be 0 or above 1e-50", name)
  }
  if (support == "share") check_shares(y, name)
  y
}

check_shares <- function(y, name) {
  abort_at_row(
    y < 0 | y > 1, y, "`%s` must be shares from 0 to 1 for the beta family, not percentages", name
  )
  row <- which(y == 0 | y == 1)[1]
  if (!is.na(row)) {
    abort(
      "The beta family takes no exact 0 or 1, but row %d of `%s` is %g. %s %s", row, name, y[row],
      "If the trials are known, use binomial(). If the shares are rounded, move them half a unit",
      "inwards, as with pmin(pmax(y, 0.005), 0.995) for whole percentages."
    )
  }
}

as_numbers <- function(values, name) {
  if (!is.atomic(values)) {
    abort("`%s` must be numeric, not %s.", name, describe(values))
  }
  if (!is.numeric(values) && !all(is.na(values))) {
    text <- as.character(values)
    unreadable <- !is.na(text) & is.na(suppressWarnings(as.numeric(text)))
    abort_at_row(
      if (any(unreadable)) unreadable else !is.na(text), values,
      "`%s` must be numeric, not %s", name, class(values)[1]
    )
  }
  if (inherits(values, "integer64") && !isNamespaceLoaded("bit64")) {
    abort("`%s` is an integer64; load bit64 so that it can be read.", name)
  }
  y <- as.numeric(values)
  abort_at_row(is.infinite(y), y, "`%s` must be finite", name)
  abort_at_row(abs(y) > largest_value, y, "`%s` must be within 1e50", name)
  replace(y, is.na(y), NA)
}

# Arithmetic such as 0.1 * 30 may leave a count a rounding error away.
is_whole <- function(y) abs(y - round(y)) <= pmax(1e-8, 1e-15 * y)

check_counts <- function(y, name) {
  abort_at_row(y < 0, y, "`%s` must be counts, which are not negative", name)
  abort_at_row(!is_whole(y), y, "`%s` must be counts, which are whole numbers", name)
  abort_at_row(y > largest_count, y, "`%s` must be counts up to 1e12", name)
  round(y)
}

read_binomial <- function(values, name, levels, is_weighted) {
  if (NCOL(values) == 2) return(read_two_columns(values, name))
  if (NCOL(values) > 2) {
    abort("`%s` must have one or two columns, not %d.", name, NCOL(values))
  }
  if (is.factor(values) || (is.character(values) && !is.null(levels))) {
    levels <- levels %||% levels(values)
    if (length(levels) > 2) {
      abort("`%s` must have two levels, not %d.", name, length(levels))
    }
    codes <- match(as.character(values), levels)
    abort_at_row(
      is.na(codes) & !is.na(values), values,
      "`%s` must be one of %s", name, toString(levels)
    )
    values <- codes - 1
  }
  y <- as_numbers(if (is.logical(values)) values + 0 else values, name)
  abort_at_row(
    if (is_weighted) y < 0 | y > 1 else y != 0 & y != 1, y,
    "`%s` must be 0 or 1, or else cbind(successes, failures) or a proportion with `weights`", name
  )
  list(y = y, trials = rep(1, length(y)), levels = levels)
}

# The weights of proportions are their trials. Those of 0s and 1s count like rows, which
# as trials would look wildly overdispersed.
weigh_binomial <- function(response, weights, known) {
  if (is.null(weights)) return(response)
  seen <- !is.na(response$y)
  counts_trials <- known$counts_trials %||%
    (!all(is_whole(response$y[seen])) && all(is_whole(weights[seen])))
  if (!counts_trials) return(c(response, list(weights = weights, counts_trials = FALSE)))
  successes <- response$y * check_counts(weights, "weights")
  if (any(abs(successes - round(successes)) > 1e-3, na.rm = TRUE)) {
    warn("Some proportions times their `weights` are not whole, and were rounded to successes.")
  }
  list(y = round(successes), trials = round(weights), counts_trials = TRUE)
}

read_two_columns <- function(values, name) {
  yes <- check_counts(as_numbers(values[, 1], name), name)
  no <- as_numbers(values[, 2], name)
  abort_at_row(
    no < 0, paste(yes, "of", yes + no),
    "`%s` must not have more successes than trials", name
  )
  trials <- check_counts(yes + check_counts(no, name), name)
  list(y = replace(yes, is.na(no), NA), trials = trials)
}

# The response on the scale of fitted(): a proportion for the binomial.
observed_mean <- function(series) {
  if (is.null(series$trials)) return(series$y)
  ifelse(series$trials > 0, series$y / series$trials, NA_real_)
}
