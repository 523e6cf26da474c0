#' Read the effect of an intervention
#'
#' Methods for the result of [intervention_effect()]. Totals are over the steps
#' after the date that have a response; for the binomial they are of successes.
#' Estimates are posterior medians, and intervals are central.
#'
#' * `print()` gives the effect in a sentence, and warns if the fit finds a change
#'   shortly before the date. After a transformation that [predict.dglmppm()] can undo,
#'   such as `log(y + 1)`, everything is in the units of `y`. After any other, or if the
#'   response is ever negative, there is no percentage or ratio.
#' * `as.data.frame()` gives the draws: `.chain`, `.iteration`, `.draw`,
#'   `difference` (the observed total less the counterfactual total) and `ratio`
#'   (the one over the other, or `NA`). coda's `as.mcmc.list()` and `as.mcmc()` take them too.
#' * `generics::tidy()` gives `term`, `estimate`, `std.error`, `conf.low`,
#'   `conf.high`, `prob_fall` and `prob_rise` for the difference and any ratio.
#' * `generics::augment()` gives a row for each step after the date: `time`,
#'   `observed`, and `.counterfactual`, `.effect` and the running total
#'   `.cumulative`, each with limits ending in `_lower` and `_upper`.
#' * `plot()` and `ggplot2::autoplot()` draw those three, and the fit before the date. A roll-out
#'   is grey.
#' * `summary()` gives the observed and expected amounts, their difference and any ratio, in total
#'   and as a mean over the steps. `confint()` gives the limits of the total `difference` and
#'   `ratio`.
#'
#' @param parm Which of `"difference"` and `"ratio"`; by default both.
#' @param level The probability of the intervals; by default the effect's own.
#' @param x,object The result of [intervention_effect()].
#' @param row.names,optional Ignored.
#' @param history The most steps before the date to draw.
#' @param ... For `plot()`, graphical parameters such as `main`. `tidy()` and
#'   `augment()` take `conf.level`.
#' @return As listed; `print()` and `plot()` return `x` invisibly.
#' @example man-roxygen/limit-threads.R
#' @examples
#' effect <- intervention_effect(Nile, after = 1898, seed = 1)
#' head(as.data.frame(effect))
#' summary(coda::as.mcmc.list(effect))
#' @example man-roxygen/restore-options.R
#' @name dglmppm_effect
NULL

# The `observed` responses that count, all of them `with_rollout`, those `before` and the
# counterfactual `paths`, in the units of the variable itself, to which `totals` takes any others.
effect_values <- function(effect) {
  undo <- response_transform(effect$fit$model)$undo %||% identity
  totals <- function(series, values) {
    values <- undo(as.matrix(values)) * (series$weights %||% 1)
    if (is.null(series$tied)) values else step_sums(series, values)
  }
  before <- effect$fit$model$series
  observed <- drop(totals(effect$series, effect$series$y))
  list(
    observed = replace(observed, seq_len(effect$rollout %||% 0), NA), with_rollout = observed,
    before = drop(totals(before, before$y)), totals = totals,
    paths = t(totals(effect$series, t(effect$counterfactual)))
  )
}

effect_label <- function(effect) {
  model <- effect$fit$model
  axis_labels(with_original_name(model, response_transform(model)), proportion = FALSE)
}

effect_draws <- function(effect) {
  values <- effect_values(effect)
  seen <- !is.na(values$observed)
  total <- sum(values$observed[seen])
  expected <- rowSums(values$paths[, seen, drop = FALSE])
  ratio <- ifelse(total == expected, 1, total / expected)
  if (!is_amount(effect$fit$model, c(values$before, values$observed))) ratio <- NA_real_
  data.frame(difference = total - expected, ratio)
}

# Only amounts have ratios. Undoing a transformation may leave a zero a rounding error below.
is_amount <- function(model, values) {
  is_count <- families[[model$family]]$support %in% c("count", "trials")
  all(zapsmall(stats::na.omit(values), 12) >= 0) &&
    (is_count || !is.null(response_transform(model)))
}

has_ratio <- function(effect) {
  ratio <- central_values(effect_draws(effect)$ratio, effect$level)
  all(is.finite(ratio) & ratio >= 0)
}

central_values <- function(x, level) {
  stats::quantile(x, c(0.5, (1 - level) / 2, (1 + level) / 2), names = FALSE, na.rm = TRUE)
}

#' @rdname dglmppm_effect
#' @export
as.data.frame.dglmppm_effect <- function(x,
                                         row.names = NULL, # nolint: object_name_linter.
                                         optional = FALSE, ...) {
  effect <- open_effect(x)
  cbind(posterior_draws(effect$fit)[1:3], effect_draws(effect))
}

#' @rawNamespace S3method(coda::as.mcmc.list, dglmppm_effect, effect_as_chains)
effect_as_chains <- function(x, ...) {
  check_dots_empty(...)
  chains_of(Filter(Negate(anyNA), as.data.frame(x)), x$fit$settings)
}

#' @rawNamespace S3method(coda::as.mcmc, dglmppm_effect, effect_as_mcmc)
effect_as_mcmc <- function(x, ...) stack_chains(effect_as_chains(x, ...))

#' @rawNamespace S3method(generics::tidy, dglmppm_effect, tidy_effect)
tidy_effect <- function(x, conf.level = x$level, ...) { # nolint: object_name_linter.
  warn_unused(...)
  draws <- effect_draws(open_effect(x))[c(TRUE, has_ratio(x))]
  limits <- vapply(draws, central_values, numeric(3), check_level(conf.level))
  data.frame(
    term = names(draws), estimate = limits[1, ], std.error = vapply(draws, robust_sd, 0),
    conf.low = limits[2, ], conf.high = limits[3, ], prob_fall = mean(draws$difference < 0),
    prob_rise = mean(draws$difference > 0), row.names = NULL
  )
}

# Future breaks give the draws tails that would own a plain sd.
robust_sd <- function(x) diff(stats::quantile(x, stats::pnorm(c(-1, 1)), names = FALSE)) / 2

#' @rawNamespace S3method(generics::augment, dglmppm_effect, augment_effect)
augment_effect <- function(x, conf.level = x$level, ...) { # nolint: object_name_linter.
  warn_unused(...)
  values <- effect_values(open_effect(x))
  effects <- sweep(-values$paths, 2, values$observed, "+")
  running <- replace(effects, is.na(effects), 0)
  for (t in seq_len(ncol(running))[-1]) running[, t] <- running[, t] + running[, t - 1]
  band <- function(draws, name) {
    table <- as.data.frame(t(apply(draws, 2, central_values, check_level(conf.level))))
    stats::setNames(table, paste0(name, c("", "_lower", "_upper")))
  }
  data.frame(
    time = given_times(x$fit$model$axis, x$time), observed = values$with_rollout,
    band(values$paths, ".counterfactual"), band(effects, ".effect"), band(running, ".cumulative")
  )
}

#' @rdname dglmppm_effect
#' @export
print.dglmppm_effect <- function(x, ...) {
  effect <- open_effect(x)
  cat(effect_heading(effect), "", strwrap(effect_sentence(effect)), sep = "\n")
  problem <- convergence_problem(effect$fit)
  if (!is.null(problem)) cat("", strwrap(problem), sep = "\n")
  warn_earlier_change(effect$fit)
  invisible(x)
}

effect_heading <- function(effect) {
  model <- effect$fit$model
  period <- function(times) {
    ends <- format_times(model, times[c(1, length(times))])
    sprintf("%s, %s to %s", counted(length(times), "step"), ends[1], ends[2])
  }
  rollout <- effect$time[seq_len(effect$rollout %||% 0)]
  c(
    model_heading(model), paste("Fitted to", period(model$time)),
    if (length(rollout) > 0) paste("Left out as a roll-out:", period(rollout))
  )
}

effect_sentence <- function(effect) {
  summary <- tidy_effect(effect)
  observed <- effect_values(effect)$observed
  amount <- function(x) {
    format(signif(x, 3), big.mark = ",", scientific = 6, trim = TRUE, drop0trailing = TRUE)
  }
  described <- function(row, write) {
    limits <- unlist(summary[row, c("estimate", "conf.low", "conf.high")])
    values <- paste0(ifelse(limits > row - 1, "+", ""), vapply(limits, write, ""))
    sprintf("%s (%g%% interval %s to %s)", values[1], 100 * effect$level, values[2], values[3])
  }
  falls <- summary$prob_fall[1] >= summary$prob_rise[1]
  chance <- max(summary$prob_fall, summary$prob_rise)
  total <- sum(observed, na.rm = TRUE)
  sprintf(
    "%s, `%s` totalled %s against an expected %s: a difference of %s%s. %s %s is %s.",
    summed_period(effect, which(!is.na(observed))), effect_label(effect)$y,
    format(total, big.mark = ",", digits = 6, scientific = 6),
    amount(total - summary$estimate[1]), described(1, amount),
    if (has_ratio(effect)) {
      paste(", or", described(2, function(ratio) sprintf("%.1f%%", 100 * (ratio - 1))))
    } else {
      ""
    },
    "The probability of a", if (falls) "fall" else "rise",
    if (chance > 0.99) "over 0.99" else sprintf("%.2f", chance)
  )
}

summed_period <- function(effect, steps) {
  ends <- format_times(effect$fit$model, effect$time[range(steps)])
  if (length(steps) == 1) return(paste("At", ends[1]))
  gaps <- sum(diff(steps) - 1)
  paste0(
    "From ", ends[1], " to ", ends[2],
    if (gaps > 0) sprintf(" (without %s)", counted(gaps, "missing step"))
  )
}

# The counterfactual starts from the last level, so a late change undermines it.
warn_earlier_change <- function(fit) {
  changes <- change_points(fit)
  n <- length(fit$model$time)
  recent <- changes[changes$index >= n - max(5, n / 10) & !changes$index %in% fit$model$breaks, ]
  if (nrow(recent) > 0) {
    warn(
      "The fit finds a change after %s (probability %.2f), shortly before the date. %s",
      format_times(fit$model, fit$model$time[max(recent$index)]), recent$prob[nrow(recent)],
      "If the intervention began then, or was anticipated, move `after` back.",
      class = "dglmppm_earlier_change"
    )
  }
}

#' @rawNamespace S3method(posterior::as_draws, dglmppm_effect, effect_as_draws)
effect_as_draws <- function(x, ...) posterior::as_draws_df(as.data.frame(x))
