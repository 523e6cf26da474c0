#' One-step forecasts of the observed series
#'
#' Forecasts each response from the earlier ones alone, with the breaks and
#' parameters learned as the data arrive, by a particle filter. Default priors take their
#' centre and scale from earlier rows too, anew whenever those have doubled, so the first forecasts
#' are vague. Only a fit that was saved before version 0.3.0 has them from the whole series.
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
  options <- list(
    level = check_level(level), in_sample = in_sample,
    particles = check_particles(particles %||% default), draws = default,
    seed = check_seed(seed %||% fit$settings$seed)
  )
  table <- if (in_sample) query_fit("one_step", fit, options)$one_step else from_past(fit, options)
  series <- fit$model$series
  table[is.nan(table)] <- NA
  table[!complete_rows(series) | is.na(series$trials %||% 0), ] <- NA
  data.frame(time = step_times(fit$model, row_steps(series)), table)
}

from_past <- function(fit, options) {
  model <- fit$model
  if (is.null(model$given) || identical(model_from_past(model, 0)$spec, model$spec)) {
    return(query_filter("one_step", fit, options)$one_step)
  }
  n <- length(model$time)
  ends <- unique(c(0, pmin(n, 2^(0:ceiling(log2(n))))))
  do.call(rbind, Map(function(last, to) {
    earlier <- model_from_past(model, last)
    if (length(indexed_periods(earlier)) > 0) earlier <- without_indices(earlier)
    run_engine("one_step", earlier, c(options, from = last + 1, to = to))$one_step
  }, ends[-length(ends)], ends[-1]))
}

# The model with the prior, and any floor or ceiling, that the responses up to step `last` give it.
model_from_past <- function(model, last) {
  past <- model
  past$series$y[row_steps(model$series) > last] <- NA
  if (!is.null(model$response$limits)) {
    past$series[c("lower", "upper")] <- model$series[c("lower", "upper")] <- NULL
  }
  limits <- if (model_kind(model$prior)$has_outliers && last > 1) {
    find_limits(past$series, model$family)
  }
  past$response$limits <- limits
  past$series <- with_some_spread(apply_limits(past$series, limits, model$family), model$family)
  model$series <- apply_limits(model$series, limits, model$family)
  model$prior <- resolve_prior(model$given$prior, past, model$given$columns, FALSE)
  model$spec <- engine_spec(model)
  model
}

# Responses that have yet to vary give no scale, so two on either side of them stand in.
with_some_spread <- function(series, family) {
  seen <- stats::na.omit(observed_mean(series))
  if (length(unique(seen)) > 1) return(series)
  entry <- families[[family]]
  centre <- if (length(seen) > 0) entry$working(seen[1], 1) else 0
  reach <- if (family != "gaussian") 1.5 else if (length(seen) > 0) max(1, abs(centre)) else 1000
  rows <- utils::head(which(complete_rows(series) & (series$trials %||% 1) > 0), 2)
  means <- inverse_link(family, centre + c(-1, 1) * reach)
  series$y[] <- NA
  series$y[rows] <- means * (series$trials[rows] %||% 1)
  series[c("lower", "upper")] <- NULL
  series
}

check_particles <- function(particles) check_whole(particles, 100, limits$draws)
