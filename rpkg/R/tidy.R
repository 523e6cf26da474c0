#' Tidy tables of a fit
#'
#' Methods for the generics that broom and generics export.
#'
#' * `tidy(x, what = "parameters", conf.level = 0.95)` gives `term`, `estimate`,
#'   `std.error`, `conf.low` and `conf.high` for the `"parameters"` (with `rhat`
#'   and `ess`) or the last step's `"coefficients"`. `what = "changes"` gives
#'   [change_points()].
#' * `glance(x)` gives one row: `family`, `nobs`, the reported `changes`, mean
#'   `blocks`, `prob_break` (of at least one), `draws`, `max_rhat`, `min_ess`
#'   and `converged`.
#' * `augment(x, conf.level = 0.95)` gives a row a step: `time`, the response,
#'   the design's columns, `.fitted`, `.lower`, `.upper`, `.resid` and
#'   `.change_prob`.
#'
#' @name dglmppm-tidiers
#' @aliases tidy.dglmppm glance.dglmppm augment.dglmppm
#' @examplesIf requireNamespace("generics", quietly = TRUE)
#' fit <- dglmppm(Nile, seed = 1)
#' generics::tidy(fit)
#' generics::glance(fit)
#' head(generics::augment(fit))
NULL

#' @rawNamespace S3method(generics::tidy, dglmppm, tidy_fit)
tidy_fit <- function(x, what = c("parameters", "coefficients", "changes"),
                     conf.level = 0.95, ...) { # nolint: object_name_linter.
  fit <- open_fit(x)
  what <- check_choice(what)
  level <- check_level(conf.level)
  if (what == "changes") return(change_points(fit, level = level, ...))
  table <- if (what == "coefficients") {
    coef.dglmppm(fit, interval = TRUE, level = level)
  } else {
    parameters <- parameter_table(fit, level)
    data.frame(term = rownames(parameters), parameters, row.names = NULL)
  }
  names(table)[2:5] <- c("estimate", "std.error", "conf.low", "conf.high")
  table
}

#' @rawNamespace S3method(generics::glance, dglmppm, glance_fit)
glance_fit <- function(x, ...) {
  fit <- open_fit(x)
  fit_overview(fit, change_points(fit))
}

fit_overview <- function(fit, changes) {
  worst <- function(pick, values) {
    if (all(is.na(values))) NA_real_ else pick(values, na.rm = TRUE)
  }
  blocks <- fit$draws[, "blocks"]
  data.frame(
    family = fit$model$family, nobs = nobs.dglmppm(fit), changes = nrow(changes),
    blocks = mean(blocks), prob_break = mean(blocks > 1), draws = length(blocks),
    max_rhat = worst(max, fit$diagnostics[, "rhat"]),
    min_ess = worst(min, fit$diagnostics[, "ess"]),
    converged = is.null(convergence_problem(fit))
  )
}

#' @rawNamespace S3method(generics::augment, dglmppm, augment_fit)
augment_fit <- function(x,
                        conf.level = 0.95, # nolint: object_name_linter.
                        ...) {
  check_dots_empty(...)
  model <- open_fit(x)$model
  band <- fitted.dglmppm(x, interval = TRUE, level = conf.level)
  y <- observed_mean(model$series)
  data.frame(
    time = model$time, stats::setNames(list(y), axis_labels(model, FALSE)$y),
    model$series$x[, model$design$columns != "(Intercept)", drop = FALSE],
    .fitted = band$mean, .lower = band$lower, .upper = band$upper,
    .resid = y - band$mean, .change_prob = c(x$change_prob, NA),
    check.names = FALSE
  )
}
