#' Forecasts
#'
#' `predict()` summarises, and `simulate()` draws from, the joint predictive
#' distribution of the next `h` steps. It mixes over the breaks and parameters,
#' and over breaks, outliers and changes of variance still to come. `plot()` draws
#' a forecast as a fan.
#'
#' The median and limits are quantiles of simulated paths, so they are whole
#' numbers for counts; binomial forecasts are of successes. The mean leaves out
#' outliers, and the rarest sizes of jump, a few in a hundred, are not simulated.
#' Through a log or logit link the rarest jumps would own it, so the
#' additive model caps the top and bottom 0.2% of its paths, and a mean on the
#' original scale caps 1%. In the discount model, a term of the mixture that is too
#' vague to have a mean enters at the inverse link of its centre.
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
#' @param scale After `log(y)`, `log1p(y)`, `log2(y)`, `log10(y)` or `sqrt(y)` on
#'   the formula's left, `"original"` forecasts `y` itself.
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
                            ..., scale = c("model", "original")) {
  check_dots_empty(...)
  undo <- inverse_transform(object$model, check_choice(scale))
  result <- run_forecast(object, h, newdata, list(
    keep_paths = !is.null(undo), level = check_level(level), future_breaks = check_flag(future_breaks),
    paths = check_whole(paths, 100, limits$draws),
    seed = check_seed(seed %||% object$settings$seed)
  ))
  model <- object$model
  if (!is.null(undo)) {
    means <- apply(matrix(result$paths, paths), 2, function(x) capped_mean(undo(x)))
    result[c("forecast", "fan")] <- lapply(result[c("forecast", "fan")], undo)
    result$forecast[, "mean"] <- means
    model$series$y <- undo(model$series$y)
    model$formula[[2]] <- model$formula[[2]][[2]]
  }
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
                             newdata = NULL, future_breaks = TRUE, ...,
                             scale = c("model", "original")) {
  check_dots_empty(...)
  undo <- inverse_transform(object$model, check_choice(scale)) %||% identity
  result <- run_forecast(object, h, newdata, list(
    future_breaks = check_flag(future_breaks), keep_paths = TRUE,
    paths = check_whole(nsim, 1, limits$draws), seed = check_seed(seed)
  ))
  paths <- as.data.frame(matrix(undo(result$paths), ncol = nsim, byrow = TRUE))
  names(paths) <- paste0("sim_", seq_len(nsim))
  structure(paths, time = result$time)
}

#' @rdname predict.dglmppm
#' @export
simulate.dglmppm_online <- simulate.dglmppm

# The function that takes a transformed response back, or NULL if none is needed.
inverse_transform <- function(model, scale) {
  left <- model$formula[[2]]
  if (scale == "model" || !is.call(left) || is_call_to(left, c("cbind", "$", "[", "[["))) {
    return(NULL)
  }
  inverses <- list(
    log = exp, log1p = expm1, log2 = function(x) 2^x, log10 = function(x) 10^x,
    sqrt = function(x) pmax(x, 0)^2
  )
  is_plain <- is_call_to(left, names(inverses)) && length(left) == 2 &&
    !is_call_to(left[[2]], c("+", "-", "*", "/"))
  if (!is_plain) {
    abort(
      "`scale = \"original\"` undoes %s of a variable, but the response is `%s`.",
      "log(), log1p(), log2(), log10() or sqrt()", deparse1(left)
    )
  }
  inverses[[as.character(left[[1]])]]
}

# The rarest jumps and outliers would own the mean of exponentials.
capped_mean <- function(x) {
  limits <- stats::quantile(x, c(0.01, 0.99), names = FALSE)
  mean(pmin(pmax(x, limits[1]), limits[2]))
}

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
