#' Forecasts
#'
#' `predict()` summarises, and `simulate()` draws from, the joint predictive
#' distribution of the next `h` steps. It mixes over the breaks and parameters,
#' and over breaks still to come. `plot()` draws a forecast as a fan.
#'
#' The median and limits are quantiles of simulated paths, so they are whole
#' numbers for counts; binomial forecasts are of successes. The mean is exact
#' one step ahead, and further on carries the state's mean forward. A very vague
#' negative binomial or Gamma forecast has no mean; such terms of the mixture
#' enter at the inverse link of their centre.
#'
#' @param object A fit from [dglmppm()] or a state from [dglmppm_online()].
#' @param h The number of steps; by default the rows of `newdata`, or else 10.
#' @param newdata A row for each step, with the future covariates and offsets.
#'   For `cbind()` responses it needs a column `trials`, or the `n` of
#'   `cbind(y, n - y)`.
#' @param level The probability of the central interval.
#' @param future_breaks Whether breaks may occur in the future. Drift goes on.
#' @param paths The number of paths behind the quantiles.
#' @param nsim The number of paths to return.
#' @param seed For `predict()` it defaults to the model's own, so forecasts are
#'   repeatable; for `simulate()` it is drawn from R's generator.
#' @param x A forecast from `predict()`.
#' @param history The most past steps to draw.
#' @param ... For `plot()`, graphical parameters such as `main`. Otherwise empty.
#' @return `predict()`: a data frame of `time`, `mean`, `median`, `lower` and
#'   `upper`. `simulate()`: a row a step and a column a path, with the times as
#'   the attribute `"time"`.
#' @examples
#' fit <- dglmppm(disasters ~ 1, coal_disasters, poisson(), time = year, seed = 1)
#' forecast <- predict(fit, h = 5)
#' forecast
#' plot(forecast)
#' simulate(fit, nsim = 3, h = 5)
#' @importFrom stats predict
#' @export
predict.dglmppm <- function(object, h = NULL, newdata = NULL, level = 0.95,
                            future_breaks = TRUE, paths = 20000, seed = NULL,
                            ...) {
  check_dots_empty(...)
  result <- run_forecast(object, h, newdata, list(
    level = check_level(level), future_breaks = check_flag(future_breaks),
    paths = check_whole(paths, 100, limits$draws),
    seed = check_seed(seed %||% object$settings$seed)
  ))
  model <- object$model
  structure(
    data.frame(time = result$time, result$forecast),
    class = c("dglmppm_forecast", "data.frame"),
    fan = data.frame(time = result$time, result$fan), level = level,
    past = data.frame(time = model$time, y = model$series$y),
    labels = axis_labels(model, proportion = FALSE)
  )
}

#' @rdname predict.dglmppm
#' @export
predict.dglmppm_online <- predict.dglmppm

#' @rdname predict.dglmppm
#' @importFrom stats simulate
#' @export
simulate.dglmppm <- function(object, nsim = 1, seed = NULL, h = NULL,
                             newdata = NULL, future_breaks = TRUE, ...) {
  check_dots_empty(...)
  result <- run_forecast(object, h, newdata, list(
    future_breaks = check_flag(future_breaks), keep_paths = TRUE,
    paths = check_whole(nsim, 1, limits$draws), seed = check_seed(seed)
  ))
  paths <- as.data.frame(matrix(result$paths, ncol = nsim, byrow = TRUE))
  names(paths) <- paste0("sim_", seq_len(nsim))
  structure(paths, time = result$time)
}

#' @rdname predict.dglmppm
#' @export
simulate.dglmppm_online <- simulate.dglmppm

run_forecast <- function(object, h, newdata, options) {
  online <- inherits(object, "dglmppm_online")
  object <- if (online) open_state(object) else open_fit(object)
  model <- object$model
  done <- if (online) object$steps else length(model$time)
  last <- model$time[length(model$time)]
  future <- later_rows(model, newdata, done, last, horizon(h, newdata))
  result <- if (online) {
    query_state("online_forecast", object, options, future$series)
  } else {
    options$horizon <- length(future$time)
    options$draws <- max(200, round(2e7 / length(model$series$x)))
    series <- bind_series(model$series, future$series)
    query_fit("forecast", object, options, series = series)
  }
  c(result, list(time = future$time))
}

horizon <- function(h, newdata) {
  if (is.data.frame(h)) abort("`h` must be a number; name the data `newdata = `.")
  columns <- unwrap_data(newdata, "newdata")$values
  rows <- if (length(columns) > 0) max(vapply(columns, NROW, 0))
  if (is.data.frame(newdata)) rows <- nrow(newdata)
  h <- check_whole(h %||% rows %||% 10, 1, 1e5, "h")
  if (!is.null(rows) && rows != h) {
    abort("`newdata` must have a row for each of the %d steps, not %d.", h, rows)
  }
  h
}

bind_series <- function(first, second) {
  Map(function(a, b) if (is.matrix(a)) rbind(a, b) else c(a, b), first, second)
}
