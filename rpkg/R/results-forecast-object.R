#' Forecasts for the forecast package
#'
#' `forecast::forecast(fit, h)` returns a `forecast` object, on which that package's `accuracy()`,
#' `plot()` and `autoplot()` work. Its `fitted` values are those of `one_step(fit, type =
#' "in_sample")`. Years, quarters, months and plain numbers keep their times; any other series is
#' numbered from 1, in its longest season if it has one. It must be evenly spaced.
#'
#' @param object A fit from [dglmppm()].
#' @param level The intervals' probabilities, or percentages.
#' @inheritParams predict.dglmppm
#' @param ... Passed to [predict.dglmppm()].
#' @return A list of class `forecast`.
#' @example man-roxygen/limit-threads.R
#' @examplesIf requireNamespace("generics", quietly = TRUE)
#' generics::forecast(dglmppm(Nile, chains = 2, seed = 1), h = 3)$mean
#' @example man-roxygen/restore-options.R
#' @name forecast.dglmppm
#' @usage \method{forecast}{dglmppm}(object, h = NULL, level = c(80, 95), newdata = NULL, ...,
#'   scale = c("model", "original"))
#' @rawNamespace S3method(generics::forecast, dglmppm, forecast_fit)
forecast_fit <- function(object, h = NULL, level = c(80, 95), newdata = NULL, ...,
                         scale = c("model", "original")) {
  fit <- open_fit(object)
  model <- fit$model
  if (!is.numeric(level) || length(level) == 0 || anyNA(level)) {
    abort("`level` must be probabilities or percentages, not %s.", describe(level))
  }
  level <- sort(unique(if (all(level < 1)) level else level / 100))
  scale <- check_choice(scale)
  if (!model$axis$regular) {
    abort("A `forecast` object needs evenly spaced times, but these are not. Use predict().")
  }
  table <- predict.dglmppm(fit, h, newdata, rep(level, 2), ..., scale = scale)
  check_consecutive(fit, attr(table, "fan")$at)
  past <- as_ts(model, attr(table, "past")$y)
  ahead <- function(x) {
    stats::ts(x, start = stats::tsp(past)[2] + stats::deltat(past), deltat = stats::deltat(past))
  }
  limits <- function(side) {
    columns <- vapply(level, function(one) level_columns(one)[side], "")
    ahead(`dimnames<-`(as.matrix(table[columns]), list(NULL, paste0(100 * level, "%"))))
  }
  undo <- transform_to_undo(model, scale)$undo %||% identity
  fitted <- one_step(fit, type = "in_sample", particles = 500)$mean
  fitted <- as_ts(model, undo(step_responses(replace(model$series, "y", list(fitted)))))
  structure(
    list(
      method = "DGLM-PPM", model = fit, level = 100 * level, mean = ahead(table$mean),
      lower = limits(1), upper = limits(2), x = past, series = attr(table, "labels")$y,
      fitted = fitted, residuals = past - fitted
    ),
    class = "forecast"
  )
}

check_consecutive <- function(fit, times) {
  model <- fit$model
  steps <- grid_index(model$axis, times) - length(model$time)
  if (!isTRUE(all.equal(steps, seq_along(steps)))) {
    abort("A `forecast` object needs one row of `newdata` for each next step. Use predict().")
  }
}

as_ts <- function(model, values) {
  time <- model$time
  if (!is.object(time) && is.null(model$axis$form)) {
    # Row numbers say nothing of the season.
    if (!identical(as.numeric(time), as.numeric(seq_along(time)))) {
      return(stats::ts(values, start = time[1], deltat = model$axis$step))
    }
  } else if (is_dated(time) && model$axis$unit == "month" && 12 %% model$axis$step == 0) {
    first <- as.POSIXlt(time[1])
    start <- c(first$year + 1900, first$mon %/% model$axis$step + 1)
    return(stats::ts(values, start = start, frequency = 12 / model$axis$step))
  }
  stats::ts(values, frequency = max(1, season_periods(model)))
}
