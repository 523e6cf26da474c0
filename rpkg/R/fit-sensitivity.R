#' How the changes depend on the prior
#'
#' Fits again with breaks a priori rarer, and with them commoner. A change that keeps its
#' probability rests on the data.
#'
#' @inheritParams dglmppm
#' @param fit A fit from [dglmppm()].
#' @param factor What divides and multiplies the prior odds of a break at each step.
#' @return A row for each change that any of the three fits reports: its `index` and `time`, and its
#'   probability under the `stricter` prior, the fit's own (`prob`) and the `looser` one. A
#'   probability is 0 where that fit has no such change at 0.1 or more.
#' @example man-roxygen/limit-threads.R
#' @examples
#' prior_sensitivity(dglmppm(Nile, chains = 2, seed = 1))
#' @example man-roxygen/restore-options.R
#' @export
prior_sensitivity <- function(fit, factor = 10, cores = getOption("mc.cores", 2),
                              progress = interactive()) {
  fit <- open_fit(fit)
  factor <- check_number(factor, 1, 1000)
  if (is.numeric(fit$model$prior$change) && fit$model$prior$change %in% 0:1) {
    abort("This fit has `change = %d`, so its breaks are known.", fit$model$prior$change)
  }
  run <- fit$model$given$run %||%
    check_run(fit$settings$chains, NULL, NULL, 1, sub("exact", "auto", fit$settings$sampler))
  refit <- function(factor) {
    model <- fit$model
    model$prior$change <- with_odds_times(model$prior$change, factor)
    model$spec <- engine_spec(model)
    settings <- c(run, seed = fit$settings$seed)
    other <- sample_model(model, settings, check_whole(cores, 1, 1000), check_flag(progress))
    warn_unconverged(other)
    other
  }
  fits <- list(prob = fit, stricter = refit(1 / factor), looser = refit(factor))
  found <- lapply(fits, change_points, min_prob = 0.1)
  overlaps <- function(table, change) table$lower <= change$upper & table$upper >= change$lower
  changes <- found$prob[0, ]
  for (table in found) {
    is_new <- vapply(seq_len(nrow(table)), function(i) !any(overlaps(changes, table[i, ])), NA)
    changes <- rbind(changes, table[is_new & table$prob >= 0.5, ])
  }
  changes <- changes[order(changes$index), ]
  probs <- lapply(found[c("stricter", "prob", "looser")], function(table) {
    vapply(seq_len(nrow(changes)), function(i) max(0, table$prob[overlaps(table, changes[i, ])]), 0)
  })
  data.frame(changes[c("index", "time")], probs, row.names = NULL)
}

with_odds_times <- function(change, factor) {
  scaled <- function(rate) stats::plogis(stats::qlogis(rate) + log(factor))
  if (!is_sampled(change)) return(scaled(change))
  if (change$law == "beta") {
    change$parameters[2] <- change$parameters[2] / factor
  } else {
    change$parameters[1:2] <- scaled(change$parameters[1:2])
  }
  change
}
