#' One-step forecasts of the observed series
#'
#' Forecasts each response from the earlier ones alone, with the breaks and
#' parameters learned as the data arrive, by a particle filter. Default priors
#' take their centre and scale from the whole series; give `m0`, `C0` and any
#' `dispersion` in [dglmppm_prior()], and later data cannot affect a row.
#'
#' @inheritParams change_probs
#' @param level The probability of the central interval.
#' @param type `"out_of_sample"` is the true forecast. `"in_sample"` is the
#'   paper's version: it uses breaks and parameters drawn given the whole
#'   series, so it has seen the future and flatters the model.
#' @param particles More particles give less Monte Carlo error. The default
#'   falls with the length of the series.
#' @param seed By default the fit's own, so results are repeatable.
#' @return A row a step: `time`, `mean`, `median`, `lower`, `upper` as in
#'   [predict.dglmppm()], and `log_score`, the log predictive density of the
#'   response (higher is better; `NA` if it is missing). Several rows at one time
#'   are each forecast from earlier times, and the last has their joint score; if they
#'   were fitted as totals, the step has one row.
#' @example man-roxygen/limit-threads.R
#' @examples
#' fit <- dglmppm(Nile, chains = 2, seed = 1)
#' tail(one_step(fit, particles = 500))
#' @example man-roxygen/restore-options.R
#' @export
one_step <- function(fit, level = 0.95, type = c("out_of_sample", "in_sample"),
                     particles = NULL, seed = NULL) {
  fit <- open_fit(fit)
  n <- length(fit$model$time)
  default <- if (n <= 500) 8000 else if (n <= 5000) 3000 else 1000
  in_sample <- check_choice(type) == "in_sample"
  table <- (if (in_sample) query_fit else query_filter)("one_step", fit, list(
    level = check_level(level), in_sample = in_sample,
    particles = check_particles(particles %||% default), draws = default,
    seed = check_seed(seed %||% fit$settings$seed)
  ))$one_step
  series <- fit$model$series
  table[is.nan(table)] <- NA
  table[!complete_rows(series) | is.na(series$trials %||% 0), ] <- NA
  data.frame(time = step_times(fit$model, row_steps(series)), table)
}

check_particles <- function(particles) check_whole(particles, 100, limits$draws)
