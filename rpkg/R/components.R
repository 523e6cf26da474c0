#' The components of a fit
#'
#' `generics::components(fit)` splits the smoothed linear predictor into parts,
#' and `plot(fit, "components")` draws them. With any offset, all but the slope
#' add up to the predictor.
#'
#' * `"level"`: the predictor without the seasons, at the covariates' means.
#' * `"slope"`: the level's movement per step, if there is a [trend()].
#' * One for each [season()], named as in the formula.
#' * `"covariates"`: what all other terms add by differing from their means.
#'
#' @param object A fit from [dglmppm()].
#' @inheritParams states
#' @return A row for each component and step, on the link scale, with `index`,
#'   `time`, `component`, `mean`, `sd`, `lower` and `upper`.
#' @examplesIf requireNamespace("generics", quietly = TRUE)
#' fit <- dglmppm(log(UKgas) ~ trend() + season(), chains = 2, seed = 1)
#' head(generics::components(fit))
#' plot(fit, "components")
#' @name components.dglmppm
#' @usage \method{components}{dglmppm}(object, level = 0.95, draws = NULL, ...)
#' @rawNamespace S3method(generics::components, dglmppm, fit_components)
fit_components <- function(object, level = 0.95, draws = NULL, ...) {
  check_dots_empty(...)
  fit <- open_fit(object)
  parts <- fit_parts(fit, check_level(level), draws)
  table <- stack_paths(fit$model, parts$coefficients, list(component = parts$names))
  unknown <- table$component == "covariates" & is.na(rowSums(fit$model$series$x))[table$index]
  table[unknown, c("mean", "sd", "lower", "upper")] <- NA
  table
}

# A state summary whose terms are the components, with their `names`.
fit_parts <- function(fit, level, draws = NULL) {
  model <- fit$model
  kinds <- column_kinds(model$design)
  owners <- ifelse(kinds == "season", model$design$column_terms, sub("coefficient", "covariates", kinds))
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
  band <- band[band$component == "level", c("index", "time", "mean", "lower", "upper")]
  offset <- mean(fit$model$series$offset[!is.na(fit$model$series$y)] %||% 0)
  band[3:5] <- lapply(band[3:5], function(x) inverse_link(fit$model$family, x + offset))
  band
}
