# Fills in what a prior leaves out. `m0` and `C0` come back on the user's scale
# for display, and in `state` as the engine takes them.
resolve_prior <- function(prior, model, all_columns, online) {
  family <- families[[model$family]]
  if (is.null(family$dispersion) && !is.null(prior$dispersion)) {
    abort("The %s family has no `dispersion`; leave it out.", family$label)
  }
  weight <- stats::median(model$series$weights[!is.na(model$series$y)] %||% 1)
  model$series <- as_totals(model$series, model$family)
  model_kind(prior)$resolve(prior, model, weight, all_columns, online)
}

# `noise` is the variance of a row of this typical `weight`.
resolve_dispersion <- function(prior, model, noise, weight, sdlog = 2) {
  family <- families[[model$family]]
  if (is.null(family$dispersion) || !is.null(prior$dispersion)) return(prior$dispersion)
  guess <- family$guess(noise, stats::na.omit(model$series$y))
  is_variance <- model$family %in% c("gaussian", "tweedie")
  lognormal_prior(log(if (is_variance) guess * weight else guess / weight), sdlog)
}

# `state` is the default, from default_state().
resolve_state <- function(prior, model, state, all_columns) {
  columns <- model$design$columns
  kept <- model$design$kept
  kinds <- column_kinds(model$design)
  state$size <- NULL
  if (!is.null(prior$C0)) {
    state$C0 <- as_square(prior$C0, "C0", all_columns, kept)
    state$center[] <- 0
  } else if (prior$moments == "exact") {
    # Quadrature is reliable only while a predictor's variance is moderate.
    state$ceiling <- 100 * diag(state$C0)
  } else {
    state$ceiling <- 1e8 * diag(state$C0)
  }
  shift <- outer(kinds == "level", state$center)
  if (!is.null(prior$m0)) {
    check_width_matches(length(prior$m0), prior$m0, "m0", all_columns)
    prior$m0 <- rep_len(as.numeric(prior$m0), length(all_columns))[kept]
    state$m0 <- prior$m0 + drop(shift %*% prior$m0)
  }
  uncenter <- diag(length(columns)) - shift
  prior$m0 <- stats::setNames(drop(uncenter %*% state$m0), columns)
  prior$C0 <- uncenter %*% state$C0 %*% t(uncenter)
  dimnames(prior$C0) <- list(columns, columns)
  prior$state <- state
  prior
}

# Independent priors on standardised covariates. The level's applies at the
# covariates' means, and with a trend at the first step.
default_state <- function(scales, kinds) {
  x <- scales$x
  is_level <- kinds == "level"
  center <- if (any(is_level)) colMeans(x) * !is_level else numeric(ncol(x))
  size <- sqrt(colMeans(sweep(x, 2, center)^2))
  size[size <= 1e-13 * abs(center)] <- 1
  center[kinds == "slope"] <- 0
  m0 <- is_level * scales$centre
  spread <- scales$spread
  if (!any(is_level)) {
    m0 <- qr.coef(qr(x), rep(scales$centre, nrow(x)))
    m0[is.na(m0)] <- 0
    spread <- spread + sqrt(mean((scales$centre - x %*% m0)^2))
  }
  list(
    m0 = unname(m0), C0 = diag((spread / size)^2, ncol(x)),
    center = unname(center), size = unname(size)
  )
}

# A covariate jumps and drifts by its sd, unless that comes from a few rows, as a rare indicator's
# does. A jump of ordinary size at one sd would be vast in just those rows, and the others could not
# rule it out. So such a term jumps less far and less often. A given `drift_sd` stays by the sd.
temper_rare_covariates <- function(parts, x, given_drift) {
  kurtosis <- unname(colMeans(scale(x, parts$center, parts$size)^4))
  for (i in seq_along(parts$terms)) {
    columns <- parts$terms[[i]]$columns + 1
    if (parts$terms[[i]]$kind != "coefficient") next
    # The columns of a term share its jump, so the levels of a balanced factor are not rare.
    rarity <- pmax(1, (sqrt(kurtosis[columns]) - 1) / sqrt(length(columns)))
    parts$terms[[i]]$share <- parts$terms[[i]]$share / min(rarity)
    if (is.null(given_drift[[columns[1]]])) parts$size[columns] <- parts$size[columns] * rarity
  }
  parts
}

as_square <- function(x, name, all_columns, kept) {
  if (is.matrix(x) && length(x) > 1) {
    check_width_matches(if (nrow(x) == ncol(x)) nrow(x) else 0, x, name, all_columns)
  } else {
    check_width_matches(length(x), x, name, all_columns)
    x <- diag(as.numeric(x), length(all_columns))
  }
  unname(x[kept, kept, drop = FALSE])
}

check_width_matches <- function(width, x, name, columns) {
  labels <- if (is.matrix(x)) colnames(x) else names(x)
  reordered <- setequal(labels, columns) && !identical(labels, columns)
  if (!width %in% c(1, length(columns)) || reordered) {
    abort(
      "`%s` must be one number or match the %d coefficients, in order: %s.",
      name, length(columns), backticks(columns)
    )
  }
}
