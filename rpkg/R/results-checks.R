#' Check and compare models
#'
#' `predictive_draws()` simulates the observed rows anew, and `bayesplot::pp_check(fit)` plots the
#' data against such draws. Posterior ones keep a draw's level and effects, and have new noise and
#' outliers. Prior ones draw everything; the default prior is scaled to the data, and a long season
#' enters by its first 10 harmonics.
#'
#' `pointwise_log_lik()` gives the log density of each response given all the others, and a draw's
#' parameters and breaks. The state, whether the row is an outlier, and the place of a
#' break within four steps are integrated out.
#' `loo::loo(fit)` lets `loo::loo_compare()` compare fits of the same response. It averages the
#' importance ratios in 250 groups of draws, over which Pareto's k then judges the tail. It measures
#' how well a row is filled in from both sides; [backtest()] measures forecasts. A long season's
#' indices are not integrated out, so with only a few cycles k is often high. `p_loo` counts
#' only what is not integrated out, and so no coefficient.
#'
#' These need the default model. For the discount model use `plot(fit, "checks")`, [one_step()]
#' and [log_evidence()].
#'
#' @param fit A fit from [dglmppm()].
#' @param type Which predictive distribution.
#' @param draws How many; posterior ones are evenly spaced, and at most those of the fit.
#' @param seed By default the fit's own, so results are repeatable.
#' @return A matrix with a row for each draw, and a column for each response that is not missing, in
#'   time order. Rows that were fitted as a total have one column. Binomial draws are of successes.
#' @section Arguments of the methods:
#' `pp_check(object, fun = bayesplot::ppc_dens_overlay, draws = 50, type = "posterior", ...)` passes
#' `...` to `fun`, which may also be named as `"stat"` for `ppc_stat()`. `loo(x, draws = NULL, ...)`
#' passes `...` to `loo::loo()`.
#' @seealso [prior_sensitivity()], and [residuals()][states] for quantile residuals.
#' @example man-roxygen/limit-threads.R
#' @examples
#' fit <- dglmppm(Nile, chains = 2, seed = 1)
#' dim(predictive_draws(fit, draws = 20))
#' summary(colMeans(pointwise_log_lik(fit, draws = 100)))
#' @example man-roxygen/restore-options.R
#' @aliases loo.dglmppm pp_check.dglmppm
#' @export
predictive_draws <- function(fit, type = c("posterior", "prior"), draws = 100, seed = NULL) {
  fit <- open_fit(fit)
  values <- row_draws(fit, check_choice(type), draws, seed, "Predictive draws need")
  within_limits(values, fit$model$response$limits)
}

#' @rdname predictive_draws
#' @export
pointwise_log_lik <- function(fit, draws = NULL, seed = NULL) {
  fit <- open_fit(fit)
  draws <- draws %||% max(100, min(4000, 1e6 %/% length(fit$model$series$y)))
  row_draws(fit, "log_lik", draws, seed, "A pointwise log-likelihood needs")
}

row_draws <- function(fit, value, draws, seed, opening) {
  if (!model_kind(fit$model$prior)$has_outliers) {
    abort(
      "%s the default model, but this fit is of the discount model. %s", opening,
      "Use plot(fit, \"checks\"), one_step() or log_evidence()."
    )
  }
  draws <- check_whole(draws, 1, 1e5)
  if (value != "prior") draws <- min(draws, nrow(fit$draws))
  y <- fit$model$series$y
  if (as.numeric(draws) * length(y) > limits$cells) {
    abort("`draws` times the rows may be at most %s.", with_commas(limits$cells))
  }
  options <- list(value = value, draws = draws, seed = check_seed(seed %||% fit$settings$seed))
  if (value == "prior" && length(indexed_periods(fit$model)) > 0) {
    run <- c(check_run(1, 1, 0, 1, "auto"), seed = 1)
    fit <- sample_model(without_indices(fit$model), run, 1, FALSE)
  }
  values <- matrix(query_fit("row_draws", fit, options)$row_draws, draws, byrow = TRUE)
  values[, !is.na(y), drop = FALSE]
}

#' @rawNamespace S3method(loo::loo, dglmppm, loo_fit)
loo_fit <- function(x, ..., draws = NULL) {
  log_lik <- pointwise_log_lik(x, draws)
  group <- rep_len(seq_len(min(nrow(log_lik), draw_groups)), nrow(log_lik))
  grouped <- -log_mean_exp(-log_lik, group)
  shifted <- exp(sweep(grouped, 2, apply(grouped, 2, max)))
  efficiency <- loo::relative_eff(shifted, rep(1, max(group)))
  result <- loo::loo(grouped, r_eff = replace(efficiency, !is.finite(efficiency), 1), ...)
  # The in-sample density is that of the single draws.
  penalty <- c(log_mean_exp(log_lik, group * 0 + 1)) - result$pointwise[, "elpd_loo"]
  result$pointwise[, "p_loo"] <- penalty
  result$estimates["p_loo", ] <- c(sum(penalty), sqrt(length(penalty) * stats::var(penalty)))
  result[c("p_loo", "se_p_loo")] <- result$estimates["p_loo", ]
  # With this, loo_compare() warns if the responses differ.
  structure(result, yhash = checksum(as.numeric(stats::na.omit(x$model$series$y))))
}

# The few draws with one more break stand far out of a narrow bulk, which Pareto's k takes for a
# heavy tail. Means of ratios give the same estimate, and a tail that is truly heavy stays so.
draw_groups <- 250

log_mean_exp <- function(values, group) {
  top <- apply(values, 2, max)
  means <- rowsum(exp(sweep(values, 2, top)), group) / tabulate(group)
  sweep(log(pmax(unname(means), .Machine$double.xmin)), 2, top, "+")
}

#' @rawNamespace S3method(bayesplot::pp_check, dglmppm, pp_check_fit)
pp_check_fit <- function(object, fun = bayesplot::ppc_dens_overlay, draws = 50,
                         type = "posterior", ...) {
  if (is.character(fun)) {
    name <- paste0("ppc_", sub("^ppc_", "", fun))
    fun <- with_context("`fun` must name a plot of bayesplot", getExportedValue("bayesplot", name))
  }
  replicates <- predictive_draws(object, type, draws)
  fun(as.numeric(stats::na.omit(object$model$series$y)), replicates, ...)
}

# Randomised quantile residuals (Dunn and Smyth, 1996) of each row of the series, given the earlier
# ones.
quantile_residuals <- function(fit, draws = NULL) {
  options <- list(
    in_sample = TRUE, particles = 2000, draws = check_whole(draws %||% 2000, 1, limits$draws),
    seed = fit$settings$seed
  )
  residuals <- recall("one_step", fit, options)$residuals
  replace(residuals, is.nan(residuals), NA)
}
