#' Forecasts
#'
#' `predict()` summarises, and `simulate()` draws from, the joint predictive
#' distribution of the next `h` steps. It mixes over the breaks and parameters,
#' and over breaks, outliers and changes of variance still to come. `plot()` and
#' `ggplot2::autoplot()` draw a forecast as a fan. See also [forecast.dglmppm].
#'
#' The median and limits are quantiles of simulated paths, so they are whole
#' numbers for counts; binomial forecasts are of successes. The mean leaves out
#' outliers. Through a log or logit link it caps the top and bottom 0.2% of the paths, and on
#' the original scale 1%. In the discount model, a term of the mixture that is too
#' vague to have a mean enters at the inverse link of its centre.
#'
#' @section Breaks to come:
#' The default model's future goes by what the series has plainly shown:
#'
#' * After `k` breaks, more may follow with probability about `k / (k + 1)`, and so for
#'   outliers. A steady past leaves about one chance in ten.
#' * One jump, however large, is followed only by jumps of twice the noise's sd, and at most
#'   0.3 on a log or logit scale. Jumps of the fitted size come with probability `(k - 1) / k`.
#' * With a log link, or a logarithm on the formula's left, a level can at most triple the
#'   highest one seen or the one to which a plain trend leads. An outlier is at most 20 times
#'   its mean.
#'
#' A `change`, `jump_sd` or `outliers` given in [dglmppm_prior()] holds for the future too, in
#' place of the first two rules.
#'
#' If a fit has [episodes()] that have ended, the forecast is from a short second fit in which they
#' are missing. It is thus of the ordinary course, with no room for more of them.
#'
#' @param object A fit from [dglmppm()] or a state from [dglmppm_online()].
#' @param h The number of steps; by default the rows of `newdata`, or else 10.
#' @param newdata A row for each step, with the future covariates and offsets. If it has the time
#'   column, its rows may be at any future times, several at each.
#'   A row without the model's `weights` has a weight of 1.
#'   For `cbind()` responses it needs a column `trials`, or the `n` of
#'   `cbind(y, n - y)`.
#' @param level The probability of the central interval. With several, `lower` and `upper` are the
#'   widest, and columns such as `lower_80` and `upper_80` give each.
#' @param future_breaks Whether breaks may occur in the future. Drift goes on.
#' @param paths The number of paths behind the quantiles.
#' @param nsim The number of paths to return.
#' @param seed For `predict()` it defaults to the model's own, so forecasts are
#'   repeatable; for `simulate()` it is drawn from R's generator.
#' @param scale After a transformation such as `log(y + 1)` or `qlogis(y)`, on the formula's
#'   left or as a bare series, `"original"` forecasts `y` itself. It undoes logarithms, roots,
#'   `qlogis()`, `qnorm()`, `asinh()`, `asin()` and arithmetic with constants, and refuses others.
#' @param type Forecasts are always of the `"response"`.
#' @param x A forecast from `predict()`.
#' @param history The most past steps to draw.
#' @param ... For `plot()`, graphical parameters such as `main`. Otherwise empty.
#' @return `predict()`: a data frame of `time`, `mean`, `median`, `lower` and
#'   `upper`. `simulate()`: a row a step and a column a path, with the times as
#'   the attribute `"time"` and the generator's state as `"seed"`. Both keep the order
#'   of `newdata`.
#' @example man-roxygen/limit-threads.R
#' @examples
#' fit <- dglmppm(Nile, seed = 1)
#' forecast <- predict(fit, h = 5)
#' forecast
#' plot(forecast)
#' simulate(fit, nsim = 3, seed = 1, h = 5)
#' @example man-roxygen/restore-options.R
#' @importFrom stats predict
#' @export
predict.dglmppm <- function(object, h = NULL, newdata = NULL, level = 0.95,
                            future_breaks = TRUE, paths = 20000, seed = NULL,
                            ..., scale = c("model", "original"), type = "response") {
  check_dots_empty(...)
  check_choice(type)
  if (is.numeric(level) && length(level) > 1) {
    return(at_levels(level, function(level) {
      predict.dglmppm(object, h, newdata, level, future_breaks, paths, seed, scale = scale)
    }))
  }
  transform <- transform_to_undo(object$model, check_choice(scale))
  is_limited <- !is.null(object$model$response$limits)
  result <- run_forecast(object, h, newdata, list(
    keep_paths = !is.null(transform) || is_limited, level = check_level(level),
    future_breaks = check_flag(future_breaks), paths = check_whole(paths, 100, limits$draws),
    seed = check_seed(seed %||% object$settings$seed)
  ))
  model <- object$model
  if (!is.null(transform)) {
    result <- original_forecast(result, transform$undo)
    model$series$y <- transform$undo(model$series$y)
    model <- with_original_name(model, transform)
  }
  time <- given_times(model$axis, result$time)
  in_order <- function(table) data.frame(time, table[result$position, , drop = FALSE])
  structure(
    in_order(result$forecast), class = c("dglmppm_forecast", "data.frame"),
    fan = cbind(in_order(result$fan), at = result$time), level = level,
    past = data.frame(time = model$time, y = step_responses(model$series)),
    labels = axis_labels(model, proportion = FALSE),
    holidays = c(model$time[on_holiday(model$design, model$series)], result$holidays)
  )
}

# The seed makes the paths the same at each level.
at_levels <- function(levels, forecast) {
  levels <- sort(unique(vapply(levels, check_level, 0)))
  whole <- forecast(max(levels))
  for (level in levels) {
    one <- if (level == max(levels)) whole else suppressMessages(suppressWarnings(forecast(level)))
    whole[level_columns(level)] <- list(one$lower, one$upper)
  }
  structure(whole, levels = levels)
}

level_columns <- function(level) sprintf("%s_%g", c("lower", "upper"), 100 * level)

# One value a step, on the scale of the forecast for one row.
step_responses <- function(series) step_means(series[names(series) != "trials"], series$y)

#' @rdname predict.dglmppm
#' @export
predict.dglmppm_online <- predict.dglmppm

#' @rdname predict.dglmppm
#' @importFrom stats simulate
#' @export
simulate.dglmppm <- function(object, nsim = 1, seed = NULL, h = NULL,
                             newdata = NULL, future_breaks = TRUE, ...,
                             scale = c("model", "original")) {
  check_dots_empty(...)
  undo <- transform_to_undo(object$model, check_choice(scale))$undo %||% identity
  generator <- generator_state(seed)
  result <- run_forecast(object, h, newdata, list(
    future_breaks = check_flag(future_breaks), keep_paths = TRUE,
    paths = check_whole(nsim, 1, limits$draws), seed = check_seed(seed)
  ))
  paths <- matrix(undo(result$paths), ncol = nsim, byrow = TRUE)
  paths <- as.data.frame(paths[result$position, , drop = FALSE])
  names(paths) <- paste0("sim_", seq_len(nsim))
  structure(paths, time = given_times(object$model$axis, result$time), seed = generator)
}

# What stats::simulate() documents as the attribute "seed".
generator_state <- function(seed) {
  if (!is.null(seed)) return(structure(seed, kind = as.list(RNGkind())))
  if (!exists(".Random.seed", globalenv(), inherits = FALSE)) stats::runif(1)
  get(".Random.seed", globalenv())
}

#' @rdname predict.dglmppm
#' @export
simulate.dglmppm_online <- simulate.dglmppm

# A transformation that falls, as -log(y) does, swaps each lower limit with its upper one.
original_forecast <- function(result, undo) {
  paths <- matrix(result$paths, ncol = nrow(result$forecast))
  result$forecast[] <- undo(result$forecast)
  result$fan[] <- undo(result$fan)
  result$forecast[, "mean"] <- apply(paths, 2, function(x) capped_mean(undo(x)))
  if (any(result$forecast[, "lower"] > result$forecast[, "upper"])) {
    result$forecast[, c("lower", "upper")] <- result$forecast[, c("upper", "lower")]
    result$fan[] <- result$fan[, rev(colnames(result$fan))]
  }
  result
}

# The rarest outliers and changes of variance would own the mean of exponentials.
capped_mean <- function(x) {
  limits <- stats::quantile(x, c(0.01, 0.99), names = FALSE)
  mean(pmin(pmax(x, limits[1]), limits[2]))
}

limit_forecast <- function(result, limits) {
  tables <- c("forecast", "fan", "paths")
  result[tables] <- lapply(result[tables], within_limits, limits)
  result$forecast[, "mean"] <- colMeans(matrix(result$paths, ncol = nrow(result$forecast)))
  result
}

run_forecast <- function(object, h, newdata, options) {
  online <- inherits(object, "dglmppm_online")
  object <- if (online) open_state(object) else open_fit(object)
  model <- object$model
  done <- if (online) object$steps else length(model$time)
  last <- model$time[length(model$time)]
  if (is.data.frame(h)) abort("`h` must be a number; name the data `newdata = `.")
  if (!is.null(h)) h <- check_whole(h, 1, 1e5)
  future <- later_rows(model, newdata, done, last, observed = FALSE, h)
  result <- forecast_series(object, future$series, options)
  steps <- row_steps(future$series)[future$position]
  holidays <- future$time[on_holiday(model$design, future$series)]
  c(result, list(time = future$time[steps], position = future$position, holidays = holidays))
}

# The engine's tables for a `series` of the rows that follow a fit or a state.
forecast_series <- function(object, series, options) {
  model <- object$model
  options$log_unit <- response_transform(model)$log_unit
  result <- if (inherits(object, "dglmppm_online")) {
    query_state("online_forecast", object, options, series)
  } else {
    options$horizon <- max(row_steps(series))
    options$draws <- options$draws %||% max(200, round(2e7 / length(model$series$x)))
    calm <- without_episodes(object)
    query_fit("forecast", calm, options, series = bind_series(calm$model$series, series))
  }
  if (is.null(model$response$limits)) result else limit_forecast(result, model$response$limits)
}
