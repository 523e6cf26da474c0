# Fills in what a prior leaves out. `m0` and `C0` come back on the user's scale
# for display, and in `state` as the engine takes them.
resolve_prior <- function(prior, model, all_columns) {
  if (!inherits(prior, "dglmppm_prior")) {
    abort(
      "`prior` must come from dglmppm_prior() or published_prior(), not be %s.",
      describe(prior)
    )
  }
  family <- families[[model$family]]
  scales <- data_scales(model)
  if (is.null(family$dispersion) && !is.null(prior$dispersion)) {
    abort("The %s family has no `dispersion`; leave it out.", family$label)
  }
  if (prior$moments == "auto") {
    vague <- is.null(prior$m0) || is.null(prior$C0)
    exact <- vague && ncol(model$series$x) > 1 && family$link != "identity"
    prior$moments <- if (exact) "exact" else "first_order"
  }
  prior <- resolve_scalars(prior, model, scales)
  if (is.list(prior$evolution)) {
    prior$evolution <- Map(
      as_square, prior$evolution, c("G", "W"),
      MoreArgs = list(all_columns = all_columns, kept = model$design$kept)
    )
  }
  resolve_state(prior, model, scales, all_columns)
}

resolve_scalars <- function(prior, model, scales) {
  family <- families[[model$family]]
  prior$change <- prior$change %||% beta_prior(1, length(model$time))
  can_break <- !identical(prior$change, 0) || length(model$breaks) > 0
  if (can_break && identical(prior$evolution, "discount")) {
    prior$discount <- prior$discount %||% beta_prior(0.5, 5)
  }
  classic <- identical(prior$evolution, "independent")
  prior$drift <- prior$drift %||% (if (classic) 1 else beta_prior(5, 0.1))
  if (!is.null(family$dispersion) && is.null(prior$dispersion)) {
    guess <- family$guess(scales$noise, stats::na.omit(model$series$y))
    prior$dispersion <- lognormal_prior(log(guess), 2)
  }
  prior
}

# The link-scale centre and spread of the response, and its noise variance.
data_scales <- function(model) {
  family <- families[[model$family]]
  seen <- !is.na(model$series$y)
  y <- model$series$y[seen]
  trials <- model$series$trials[seen]
  offset <- model$series$offset[seen] %||% numeric(length(y))
  working <- family$working(y, trials) - offset
  x <- model$series$x[seen, , drop = FALSE]
  spread <- stats::sd(working)
  # A constant series has no spread of its own to offer.
  if (spread <= max(1e-14 * abs(mean(working)), 1 / largest_value)) {
    spread <- if (family$link == "identity") max(abs(working)) / 100 else 0.01
    if (spread < 1 / largest_value) spread <- 1
  }
  residuals <- working - mean(working)
  if (ncol(x) > 1 && nrow(x) > 2 * ncol(x)) {
    residuals <- stats::lm.fit(sweep(x, 2, colMeans(x)), residuals)$residuals
  }
  noise <- mean(diff(residuals)^2) / 2
  list(
    centre = family$centre(y, trials, offset), x = x,
    spread = max(2 * spread, family$least_scale),
    noise = if (noise > 1e-20 * spread^2) noise else spread^2 / 100
  )
}

resolve_state <- function(prior, model, scales, all_columns) {
  columns <- model$design$columns
  kept <- model$design$kept
  state <- default_state(scales, columns)
  if (!is.null(prior$C0)) {
    state$C0 <- as_square(prior$C0, "C0", all_columns, kept)
    state$center[] <- 0
  } else if (prior$moments == "exact") {
    # Quadrature is reliable only while a predictor's variance is moderate.
    state$ceiling <- 100 * diag(state$C0)
  } else {
    state$ceiling <- 1e8 * diag(state$C0)
  }
  shift <- outer(columns == "(Intercept)", state$center)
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
default_state <- function(scales, columns) {
  x <- scales$x
  is_level <- columns == "(Intercept)"
  center <- if (any(is_level)) colMeans(x) * !is_level else numeric(ncol(x))
  size <- sqrt(colMeans(sweep(x, 2, center)^2))
  size[size <= 1e-13 * abs(center)] <- 1
  center[columns == "trend()"] <- 0
  m0 <- is_level * scales$centre
  spread <- scales$spread
  if (!any(is_level)) {
    m0 <- qr.coef(qr(x), rep(scales$centre, nrow(x)))
    m0[is.na(m0)] <- 0
    spread <- spread + sqrt(mean((scales$centre - x %*% m0)^2))
  }
  list(
    m0 = unname(m0), C0 = diag((spread / size)^2, ncol(x)),
    center = unname(center)
  )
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
