#' @rdname states
#' @importFrom stats fitted
#' @export
fitted.dglmppm <- function(object, type = c("smoothed", "filtered"),
                           interval = FALSE, level = 0.95, draws = NULL, ...,
                           scale = c("model", "original")) {
  check_dots_empty(...)
  fit <- open_fit(object)
  level <- check_level(level) * check_flag(interval)
  band <- fitted_rows(fit, result_rows(fit$model), check_choice(type), level, draws)
  band <- undo_band(band, transform_to_undo(fit$model, check_choice(scale)))
  finish_rows(fit$model, if (interval) band else band$mean)
}

# A transformation that falls swaps the limits.
undo_band <- function(band, transform) {
  if (is.null(transform)) return(band)
  columns <- intersect(c("mean", "lower", "upper", "whole", "y"), names(band))
  band[columns] <- lapply(band[columns], transform$undo)
  band[c("lower", "upper")] <- list(pmin(band$lower, band$upper), pmax(band$lower, band$upper))
  band
}

fitted_rows <- function(fit, rows, type = "smoothed", level = 0, draws = NULL) {
  response <- state_summary(fit, type, draws, 0, level)$response
  data.frame(
    index = rows$step, time = step_times(fit$model, rows$step),
    lapply(response[c("mean", "lower", "upper")], function(x) x[rows$position] * rows$scale)
  )
}

#' @rdname states
#' @importFrom stats residuals
#' @export
residuals.dglmppm <- function(object,
                              type = c(
                                "smoothed", "filtered", "response", "pearson", "deviance",
                                "working", "quantile"
                              ),
                              interval = FALSE, level = 0.95, pearson = FALSE,
                              draws = NULL, ...) {
  check_dots_empty(...)
  fit <- open_fit(object)
  type <- check_choice(type)
  rows <- result_rows(fit$model)
  if (type == "quantile") {
    if (check_flag(interval)) abort("Quantile residuals have no `interval`.")
    return(finish_rows(fit$model, quantile_residuals(fit, draws)[rows$position]))
  }
  level <- check_level(level) * check_flag(interval)
  band <- fitted_rows(fit, rows, if (type == "filtered") type else "smoothed", level, draws)
  residual <- residual_function(fit, rows, if (check_flag(pearson)) "pearson" else type, band$mean)
  if (!interval) return(finish_rows(fit$model, residual(band$mean)))
  band[c("mean", "lower", "upper")] <- lapply(band[c("mean", "upper", "lower")], residual)
  finish_rows(fit$model, band)
}

# Returns the residuals as a function of the mean, scaled as they are at `centre`.
residual_function <- function(fit, rows, type, centre) {
  family <- fit$model$family
  y <- observed_mean(rows$own)
  weights <- rows$own$weights %||% 1
  k <- if (type %in% c("pearson", "deviance")) rows$own$trials %||% row_dispersion(fit, rows)
  link <- stats::make.link(families[[family]]$link)
  switch(type,
    pearson = function(mu) (y - mu) / sqrt(inflated_variance(fit, rows, centre, k) / weights),
    deviance = function(mu) sign(y - mu) * sqrt(weights * pmax(0, unit_deviance(family, y, mu, k))),
    working = function(mu) (y - mu) / link$mu.eta(link$linkfun(centre)),
    function(mu) y - mu
  )
}

# Structural zeros add to the variance of a response of this mean.
inflated_variance <- function(fit, rows, mu, k) {
  family <- fit$model$family
  if (identical(fit$model$prior$parts$zeros %||% 0, 0)) return(response_variance(family, mu, k))
  counted <- 1 - recall("parts", fit)$noise[rows$position]
  counted * response_variance(family, mu / counted, k) + mu^2 * (1 / counted - 1)
}

row_dispersion <- function(fit, rows) model_kind(fit$model$prior)$row_dispersion(fit, rows)
