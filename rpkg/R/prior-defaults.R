# Fills in what a prior leaves out. `m0` and `C0` come back on the user's scale
# for display, and in `state` as the engine takes them.
resolve_prior <- function(prior, model, all_columns, online) {
  family <- families[[model$family]]
  if (is.null(family$dispersion) && !is.null(prior$dispersion)) {
    abort("The %s family has no `dispersion`; leave it out.", family$label)
  }
  weight <- stats::median(model$series$weights[!is.na(model$series$y)] %||% 1)
  model$series <- as_totals(model$series, model$family)
  if (is_additive(prior)) {
    scales <- given_scales(prior, model, weight) %||%
      step_scales(model, robust_scales(model, online))
    # An online series is expected to grow.
    span <- max(length(model$time), if (online) 1000 else 10)
    prior <- resolve_additive(prior, model, scales, span, online)
    if (model$family == "gaussian") prior$parts$floor <- prior$parts$floor * weight
    prior["dispersion"] <- list(
      resolve_dispersion(prior, model, scales$row_sd^2, weight, scales$sdlog)
    )
    return(resolve_state(prior, model, scales, all_columns))
  }
  scales <- data_scales(model, online = online)
  if (prior$moments == "auto") {
    vague <- is.null(prior$m0) || is.null(prior$C0)
    exact <- vague && ncol(model$series$x) > 1 && family$link != "identity"
    prior$moments <- if (exact) "exact" else "first_order"
  }
  prior <- resolve_scalars(prior, model)
  prior["dispersion"] <- list(resolve_dispersion(prior, model, scales$noise, weight))
  if (is.list(prior$evolution)) {
    prior$evolution <- Map(
      as_square, prior$evolution, c("G", "W"),
      MoreArgs = list(all_columns = all_columns, kept = model$design$kept)
    )
  }
  resolve_state(prior, model, scales, all_columns)
}

resolve_scalars <- function(prior, model) {
  prior$change <- prior$change %||% beta_prior(1, length(model$time))
  can_break <- !identical(prior$change, 0) || length(model$breaks) > 0
  if (can_break && identical(prior$evolution, "discount")) {
    prior$discount <- prior$discount %||% beta_prior(0.5, 5)
  }
  classic <- identical(prior$evolution, "independent")
  prior$drift <- prior[["drift"]] %||% (if (classic) 1 else beta_prior(5, 0.1))
  prior
}

# `noise` is the variance of a row of this typical `weight`.
resolve_dispersion <- function(prior, model, noise, weight, sdlog = 2) {
  family <- families[[model$family]]
  if (is.null(family$dispersion) || !is.null(prior$dispersion)) return(prior$dispersion)
  guess <- family$guess(noise, stats::na.omit(model$series$y))
  lognormal_prior(log(if (model$family == "gaussian") guess * weight else guess / weight), sdlog)
}

resolve_state <- function(prior, model, scales, all_columns) {
  columns <- model$design$columns
  kept <- model$design$kept
  kinds <- column_kinds(model$design)
  state <- default_state(scales, kinds)
  if (is_additive(prior)) {
    # A season's columns stay as they are, so that its harmonics are comparable.
    is_season <- kinds == "season"
    state$center[is_season] <- 0
    prior$parts[c("center", "size")] <- list(state$center, replace(state$size, is_season, 1))
    given_drift <- drift_by_column(prior$drift_sd, model$design)
    prior$parts <- temper_rare_covariates(prior$parts, scales$x, given_drift)
  }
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
