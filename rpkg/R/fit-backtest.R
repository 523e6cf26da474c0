#' Test forecasts on the past
#'
#' Fits the model again at each of several origins, to the series up to there alone, and compares
#' its forecasts with what followed. The default priors too are scaled by that past. Covariates,
#' offsets and trials are taken as known in advance. Each origin is scored beside a seasonal naive
#' forecast, which repeats the latest response at the same point of the season.
#'
#' The fits go through the future framework, as those of [dglmppm_many()] do, so `future::plan()`
#' decides where they run. Results do not depend on the plan.
#'
#' @param fit A fit from [dglmppm()], whose settings and seed the other fits take.
#' @param h The number of steps to forecast from each origin.
#' @param ... For `plot()`, graphical parameters such as `main`. Otherwise empty.
#' @param origins How many origins, evenly spaced from the middle of the series to `h` steps before
#'   its end.
#' @param after The origins themselves instead: the last times that each fit sees.
#' @param period The naive forecast's season, as for [season()], or 1 for the last response. By
#'   default the formula's shortest, or else the one that the times imply.
#' @param cores Threads for each fit; one keeps workers from crowding each other.
#' @param progress Whether to show a progress bar. `progressr::with_progress()` works too.
#' @param x,object A backtest.
#' @inheritParams predict.dglmppm
#' @return A list of class `dglmppm_backtest`, with three data frames:
#'   * `forecasts`, which `as.data.frame()` and `tidy()` return too: the `origin`, `horizon`, `time`
#'     and `observed` response; `mean`, `median`, `lower` and `upper` as in [predict.dglmppm()];
#'     and the `naive` forecast. Censored responses count as missing.
#'   * `horizons`, which `summary()` returns: for each `horizon` the `n` responses scored, the `mae`
#'     of the median, the `rmse` of the mean, the intervals' `coverage`, and `naive_mae`
#'     and `naive_rmse`.
#'   * `origins`: each `origin`, whether its fit `converged`, and any `error` that left it out.
#' @example man-roxygen/limit-threads.R
#' @examplesIf requireNamespace("future", quietly = TRUE)
#' tested <- backtest(dglmppm(Nile, chains = 2, seed = 1), h = 5, origins = 3)
#' tested
#' plot(tested)
#' @example man-roxygen/restore-options.R
#' @export
backtest <- function(fit, h = 10, ..., origins = 8, after = NULL, level = 0.95, period = NULL,
                     scale = c("model", "original"), cores = 1, progress = interactive()) {
  check_dots_empty(...)
  check_installed("future", "`backtest()`")
  fit <- open_fit(fit)
  model <- fit$model
  model$given <- model$given %||% recover_given(fit, parent.frame())
  h <- check_whole(h, 1, length(model$time) - 1)
  if (h > 1) check_no_lagged_response(model$formula)
  lasts <- origin_steps(model, h, origins, after)
  transform <- transform_to_undo(model, check_choice(scale))
  job <- list(
    work = forecast_origin, model = model, h = h, level = check_level(level),
    undo = transform$undo, cores = check_whole(cores, 1, 1000), packages = "dglmppm"
  )
  naive <- naive_cycle(model, period)
  tasks <- lapply(lasts, function(last) list(last = last, seed = fit$settings$seed))
  results <- run_origins(tasks, c(job, worker_settings()), check_flag(progress))
  collect_origins(results, lasts, job, naive, transform)
}

# Formats 1 and 2 keep the prior as it was given only in their call.
recover_given <- function(fit, caller) {
  scope <- update_scope(fit$locals, list(), caller)
  prior <- with_context("The `prior` of this fit's call cannot be found again", {
    eval(fit$call$prior %||% dglmppm_prior(), scope)
  })
  if (identical(prior$evolution, "auto")) prior$evolution <- fit$model$prior$evolution
  design <- fit$model$design
  list(
    prior = prior, columns = replace(character(max(design$kept)), design$kept, design$columns),
    run = check_run(fit$settings$chains, NULL, NULL, 1, "auto")
  )
}

check_no_lagged_response <- function(formula) {
  own <- response_on_right(formula)
  if (!is.null(own)) {
    abort("`%s` is on both sides of the formula, so only `h = 1` keeps its future unseen.", own)
  }
}

origin_steps <- function(model, h, origins, after) {
  n <- length(model$time)
  seen <- row_steps(model$series)[!is.na(model$series$y)]
  places <- series_steps(model$axis, model$time)$place
  first <- max(
    seen[least_before], which(places + 1 > max(1, season_periods(model)))[1], model$prior$min_length
  )
  if (is.na(first) || first + (if (is.null(after)) h else 1) > n) {
    abort(
      "The series is too short for `h = %d`: each fit needs %d responses and a whole season.",
      h, least_before
    )
  }
  if (!is.null(after)) {
    after <- read_ts_pair(after, model$axis)
    if (length(after) == 0) abort("`after` must have at least one time.")
    return(sort(unique(match_times(after, "after", model$axis, model$time, c(first, n - 1)))))
  }
  earliest <- min(n - h, max(first, ceiling(n / 2)))
  unique(rev(round(seq(n - h, earliest, length.out = check_whole(origins, 1, 1000)))))
}

run_origins <- function(tasks, job, progress) {
  bar <- if (progress) utils::txtProgressBar(0, length(tasks), style = 3, file = stderr())
  on.exit(if (progress) close(bar))
  report <- if (requireNamespace("progressr", quietly = TRUE)) progressr::progressor(length(tasks))
  run_series(tasks, job, function() {
    if (progress) utils::setTxtProgressBar(bar, utils::getTxtProgressBar(bar) + 1)
    if (!is.null(report)) report()
  })
}

# What happens on a worker.
forecast_origin <- function(task, job) {
  model <- model_until(job$model, task$last)
  fit <- sample_model(model, c(model$given$run, seed = task$seed), job$cores, FALSE)
  later <- series_between(job$model$series, task$last + 1, task$last + job$h)
  later$x <- later$x[, model$design$columns, drop = FALSE]
  later$y[] <- NA
  later[c("lower", "upper")] <- NULL
  options <- list(
    level = job$level, seed = task$seed,
    keep_paths = !is.null(job$undo) || !is.null(model$response$limits)
  )
  result <- forecast_series(fit, later, options)
  if (!is.null(job$undo)) result <- original_forecast(result, job$undo)
  result$forecast[!complete_rows(later) | is.na(later$trials %||% 0), ] <- NA
  list(forecast = result$forecast, converged = is.null(convergence_problem(fit)))
}

series_between <- function(series, first, last) {
  lapply(series, take_rows, row_steps(series) >= first & row_steps(series) <= last)
}

# The model as it would have been built from the steps up to `last` alone.
model_until <- function(model, last) {
  given <- model$given
  series <- series_between(model$series, 1, last)
  if (!is.null(model$response$limits)) series[c("lower", "upper")] <- NULL
  if (!any(series$tied)) series$tied <- NULL
  model$response$limits <- if (model_kind(given$prior)$has_outliers) {
    find_limits(series, model$family)
  }
  series <- apply_limits(series, model$response$limits, model$family)
  kept <- identifiable_columns(series$x[!is.na(series$y), , drop = FALSE], model$design)
  series$x <- series$x[, kept, drop = FALSE]
  by_column <- c("kept", "columns", "column_terms")
  model$design[by_column] <- lapply(model$design[by_column], `[`, kept)
  model[c("series", "time", "fixed", "breaks", "rows")] <- list(
    series, model$time[seq_len(last)], which(kept %in% model$fixed),
    model$breaks[model$breaks <= last - given$prior$min_length], NULL
  )
  model$prior <- resolve_prior(given$prior, model, given$columns, FALSE)
  model$spec <- engine_spec(model)
  model
}
