# The tables of a backtest, and the naive forecast that it is scored beside.

collect_origins <- function(results, lasts, job, naive, transform) {
  model <- job$model
  origins <- data.frame(
    origin = step_times(model, lasts),
    converged = vapply(results, function(result) result$converged %||% NA, NA),
    error = vapply(results, function(result) result$error %||% NA_character_, "")
  )
  check_origins(origins, format_times(model, model$time[lasts]))
  if (is.null(model$response$limits)) model$series$y[is_censored(model$series)] <- NA
  if (!is.null(transform)) {
    model$series$y <- transform$undo(model$series$y)
    model <- with_original_name(model, transform)
  }
  steps <- row_steps(model$series)
  done <- is.na(origins$error)
  forecasts <- do.call(rbind, Map(function(result, last) {
    rows <- which(steps > last & steps <= last + job$h)
    data.frame(
      origin = last, horizon = as.integer(steps[rows] - last), time = steps[rows],
      observed = model$series$y[rows], result$forecast,
      naive = naive_forecast(model$series, naive, last, rows)
    )
  }, results[done], lasts[done]))
  at <- lapply(forecasts[c("origin", "time")], function(index) model$time[index])
  forecasts[names(at)] <- lapply(at, given_times, axis = model$axis)
  horizons <- do.call(rbind, lapply(split(forecasts, forecasts$horizon), function(rows) {
    data.frame(horizon = rows$horizon[1], forecast_errors(rows))
  }))
  structure(
    list(forecasts = forecasts, horizons = `rownames<-`(horizons, NULL), origins = origins),
    class = "dglmppm_backtest", level = job$level, heading = model_heading(model), at = at,
    past = data.frame(time = model$time, y = step_responses(model$series)),
    labels = axis_labels(model, proportion = FALSE)
  )
}

check_origins <- function(origins, labels) {
  failed <- which(!is.na(origins$error))
  if (length(failed) > 0) {
    (if (length(failed) == nrow(origins)) abort else warn)(
      "The fit failed at %d of %s, first at %s: %s", length(failed),
      counted(nrow(origins), "origin"), labels[failed[1]], origins$error[failed[1]]
    )
  }
  unsettled <- sum(!origins$converged, na.rm = TRUE)
  if (unsettled > 0) {
    warn(
      "The chains have not converged at %d of %s; see `$origins`.", unsettled,
      counted(nrow(origins), "origin"), class = "dglmppm_convergence"
    )
  }
}

forecast_errors <- function(rows) {
  rows <- rows[stats::complete.cases(rows[c("observed", "mean", "naive")]), ]
  error <- function(name) rows[[name]] - rows$observed
  data.frame(
    n = nrow(rows), mae = mean(abs(error("median"))), rmse = sqrt(mean(error("mean")^2)),
    coverage = mean(error("lower") <= 0 & error("upper") >= 0),
    naive_mae = mean(abs(error("naive"))), naive_rmse = sqrt(mean(error("naive")^2))
  )
}

# The cycle that a naive forecast repeats. One of a single step repeats the last response.
naive_cycle <- function(model, period) {
  steps <- series_steps(model$axis, model$time)
  cycles <- season_cycles(model$design, steps, model$axis)
  if (is.null(period) && length(cycles) > 0) {
    return(cycles[[which.min(vapply(cycles, `[[`, 0, "period"))]])
  }
  period <- period %||% natural_period(model$axis) %||% 1
  if (is_number(period) && period == 1) return(new_cycle(steps$place, 1, model$axis))
  season_cycle(period, steps, model$axis, TRUE)
}

# The latest response within half a step of each row's phase, or else the nearest in phase.
naive_forecast <- function(series, cycle, last, rows) {
  past <- step_means(series, observed_mean(series))[seq_len(last)]
  seen <- rev(which(!is.na(past)))
  half_step <- cycle$length / max(cycle$period, cycle$points) / 2
  forecast <- vapply(cycle$place[row_steps(series)[rows]], function(place) {
    apart <- abs((place - cycle$place[seen] + cycle$length / 2) %% cycle$length - cycle$length / 2)
    past[seen[which.min(pmax(apart, half_step))]]
  }, 0)
  forecast * (series$trials[rows] %||% 1)
}

#' @rdname backtest
#' @export
summary.dglmppm_backtest <- function(object, ...) {
  check_dots_empty(...)
  object$horizons
}

#' @export
as.data.frame.dglmppm_backtest <- function(x, ...) x$forecasts

#' @rawNamespace S3method(generics::tidy, dglmppm_backtest, tidy_backtest)
tidy_backtest <- function(x, ...) {
  warn_unused(...)
  x$forecasts
}

#' @export
print.dglmppm_backtest <- function(x, ...) {
  all <- forecast_errors(x$forecasts)
  origins <- sum(is.na(x$origins$error))
  cat(
    paste("Backtest of", attr(x, "heading")),
    sprintf("%s from %s", counted(all$n, "forecast"), counted(origins, "origin")),
    sprintf(
      "Mean absolute error %s, against %s for the naive forecast",
      three_digits(all$mae), three_digits(all$naive_mae)
    ),
    sprintf("%g%% intervals cover %.0f%%", 100 * attr(x, "level"), 100 * all$coverage), "",
    sep = "\n"
  )
  shown <- unique(round(seq(1, nrow(x$horizons), length.out = 10)))
  print(x$horizons[shown, ], digits = 3, row.names = FALSE)
  if (length(shown) < nrow(x$horizons)) cat("summary() has every horizon.\n")
  invisible(x)
}
