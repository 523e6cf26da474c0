#' The components of a fit
#'
#' `generics::components(fit)` splits the smoothed linear predictor into parts,
#' and `plot(fit, "components")` draws them. With any offset, all but the slope
#' add up to the predictor.
#'
#' * `"level"`: the predictor without seasons and holidays, at the covariates' means.
#' * `"slope"`: the level's movement per step, if there is a [trend()].
#' * One for each [season()], named as in the formula.
#' * `"holidays"`: the effects of any [holidays()], and 0 on other days.
#' * `"covariates"`: what all other terms add by differing from their means. It has
#'   a row for each observation, if a step has several.
#'
#' @param object A fit from [dglmppm()].
#' @inheritParams states
#' @return A row for each component and step, on the link scale, with `index`,
#'   `time`, `component`, `mean`, `sd`, `lower` and `upper`.
#' @example man-roxygen/limit-threads.R
#' @examplesIf requireNamespace("generics", quietly = TRUE)
#' set.seed(1)
#' sales <- rpois(24, c(30, 50, 60, 40) * exp(1:24 / 50))
#' fit <- dglmppm(sales ~ trend() + season(4), family = poisson(), fixed = ~ season(),
#'                chains = 2, seed = 1)
#' head(generics::components(fit))
#' plot(fit, "components")
#' @example man-roxygen/restore-options.R
#' @name components.dglmppm
#' @usage \method{components}{dglmppm}(object, level = 0.95, draws = NULL, ...)
#' @rawNamespace S3method(generics::components, dglmppm, fit_components)
fit_components <- function(object, level = 0.95, draws = NULL, ...) {
  check_dots_empty(...)
  fit <- open_fit(object)
  parts <- fit_parts(fit, check_level(level), draws)
  unknown <- outer(is.na(rowSums(fit$model$series$x)), parts$names == "covariates", "&")
  statistics <- lapply(parts$coefficients, replace, unknown, NA)
  stack_paths(fit$model, statistics, list(component = parts$names), by_row = "covariates")
}

# A state summary whose terms are the components, with their `names`. The level is where the
# seasons' columns have their means by `weights`, and without those at 0.
fit_parts <- function(fit, level, draws = NULL, weights = NULL) {
  model <- fit$model
  kinds <- column_kinds(model$design)
  owners <- sub("holiday", "holidays", sub("coefficient", "covariates", kinds))
  owners[kinds == "season"] <- model$design$column_terms[kinds == "season"]
  order <- order(match(kinds, c("slope", "season", "holiday", "coefficient")))
  names <- unique(c("level", owners[order]))
  typical <- colMeans(model$series$x[!is.na(model$series$y), , drop = FALSE])
  typical[kinds %in% c("slope", "season", "holiday")] <- 0
  if (!is.null(weights)) {
    seasons <- model$series$x[, kinds == "season", drop = FALSE]
    typical[kinds == "season"] <- colSums(seasons * weights) / sum(weights)
  }
  parts <- list(groups = match(owners, names) - 1, typical = typical)
  c(state_summary(fit, "smoothed", draws, level, parts = parts), list(names = names))
}

# The level on the response's scale: the mean over a cycle, at typical covariates and offset.
level_band <- function(fit, level) {
  model <- fit$model
  parts <- fit_parts(fit, level)
  offset <- mean(model$series$offset[!is.na(model$series$y)] %||% 0)
  band <- lapply(parts$coefficients[c("mean", "lower", "upper")], function(x) x[, 1] + offset)
  is_season <- startsWith(parts$names, "season(")
  if (any(is_season) && model$family != "gaussian") {
    link <- stats::make.link(families[[model$family]]$link)
    season <- rowSums(parts$coefficients$mean[, is_season, drop = FALSE])
    # A phase of zeros leaves the link's own level vague, so the limits weigh phases as means do.
    weighted <- fit_parts(fit, level, weights = link$mu.eta(band$mean + season))$coefficients
    centre <- link$linkfun(cycle_means(model, band$mean, season))
    band[] <- lapply(weighted[names(band)], function(x) centre + x[, 1] - weighted$mean[, 1])
  }
  data.frame(lapply(band, function(x) inverse_link(model$family, x[ends_step(model$series)])))
}

# For each row, the mean response at its level over the whole cycle that it falls in.
cycle_means <- function(model, level, season) {
  steps <- cycle_steps(model)
  season <- season[ends_step(model$series)]
  start <- pmin((row_steps(model$series) - 1) %/% steps * steps, length(season) - steps)
  total <- 0
  for (phase in seq_len(steps)) {
    total <- total + inverse_link(model$family, level + season[start + phase])
  }
  total / steps
}
