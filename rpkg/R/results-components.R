#' The components of a fit
#'
#' `generics::components(fit)` splits the smoothed linear predictor into parts,
#' and `plot(fit, "components")` draws them. With any offset, all but the slope
#' add up to the predictor.
#'
#' * `"level"`: the predictor without the seasons, at the covariates' means.
#' * `"slope"`: the level's movement per step, if there is a [trend()].
#' * One for each [season()], named as in the formula.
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

# A state summary whose terms are the components, with their `names`.
fit_parts <- function(fit, level, draws = NULL) {
  model <- fit$model
  kinds <- column_kinds(model$design)
  owners <- sub("coefficient", "covariates", kinds)
  owners[kinds == "season"] <- model$design$column_terms[kinds == "season"]
  names <- unique(c("level", owners[order(match(kinds, c("slope", "season", "coefficient")))]))
  typical <- colMeans(model$series$x[!is.na(model$series$y), , drop = FALSE])
  parts <- list(
    groups = match(owners, names) - 1, typical = typical * !kinds %in% c("slope", "season")
  )
  c(state_summary(fit, "smoothed", draws, level, parts = parts), list(names = names))
}

# The level on the response's scale, at typical covariates and offset.
level_band <- function(fit, level) {
  band <- fit_components(fit, level)
  band <- band[band$component == "level", c("mean", "lower", "upper")]
  offset <- mean(fit$model$series$offset[!is.na(fit$model$series$y)] %||% 0)
  as.data.frame(lapply(band, function(x) inverse_link(fit$model$family, x + offset)))
}
