#' Tidy tables of a fit
#'
#' Methods for the generics that broom and generics export.
#'
#' * `tidy(x, what = "all", conf.level = 0.95, conf.int = TRUE, exponentiate = FALSE)`
#'   gives `term`, `estimate`, `std.error`, `conf.low` and `conf.high` for the `"parameters"` (with
#'   `rhat` and `ess`) or the `"coefficients"`, which can be exponentiated. `"all"` is the
#'   parameters and then, if there is more than a level and seasons, all but the seasons'
#'   coefficients.
#'   A coefficient that changes has the `time` of its figure, which is the last unless you give
#'   `index`. `"blocks"` gives it for each stretch between the changes, as [summary.dglmppm()]
#'   does. `what = "changes"` gives [change_points()].
#' * `glance(x)` gives one row: `family`, `nobs`, the reported `changes`, mean
#'   `blocks`, `prob_break` (of at least one), `draws`, `max_rhat`, `min_ess`
#'   and `converged`.
#' * `augment(x, conf.level = 0.95)` gives a row a step: `time`, the response,
#'   the design's columns, `.fitted`, `.lower`, `.upper`, `.resid` and
#'   `.change_prob`. With `data = `, the data that were fitted, it adds the last five to
#'   those rows instead. With `newdata = `, the rows that follow, it adds their forecast as
#'   `.fitted`, `.lower` and `.upper`, and `.resid` if they have the response.
#'
#' An unknown argument gets a warning.
#'
#' @return A data frame.
#' @name dglmppm-tidiers
#' @aliases tidy.dglmppm glance.dglmppm augment.dglmppm
#' @example man-roxygen/limit-threads.R
#' @examplesIf requireNamespace("generics", quietly = TRUE)
#' fit <- dglmppm(Nile, chains = 2, seed = 1)
#' generics::tidy(fit)
#' generics::glance(fit)
#' head(generics::augment(fit))
#' @example man-roxygen/restore-options.R
NULL

#' @rawNamespace S3method(generics::tidy, dglmppm, tidy_fit)
tidy_fit <- function(x, what = c("all", "parameters", "coefficients", "blocks", "changes"),
                     conf.level = 0.95, ..., conf.int = TRUE, # nolint: object_name_linter.
                     exponentiate = FALSE, index = NULL) {
  fit <- open_fit(x)
  what <- check_choice(what)
  level <- check_level(conf.level)
  given <- list(...)
  names <- names(given) %||% character(length(given))
  known <- what == "changes" & names %in% c("", "min_prob", "min_size", "ratio")
  do.call(warn_unused, given[!known])
  design <- fit$model$design
  columns <- switch(what,
    all = regression_columns(design), coefficients = , blocks = seq_along(design$columns)
  )
  if (check_flag(exponentiate) && length(columns) == 0) {
    warn("`exponentiate` applies only to coefficients; see what = \"coefficients\".")
  }
  if (what == "changes") return(do.call(change_points, c(list(fit, level = level), given[known])))
  table <- if (length(columns) > 0) coefficient_table(fit, level, columns, index, what == "blocks")
  if (exponentiate && !is.null(table)) table <- exponentiated(table)
  if (what %in% c("all", "parameters")) table <- after_parameters(fit, level, table)
  if (all(is.na(table$time))) table$time <- NULL
  names(table)[2:5] <- c("estimate", "std.error", "conf.low", "conf.high")
  if (check_flag(conf.int)) table else table[-(4:5)]
}

after_parameters <- function(fit, level, coefficients) {
  parameters <- parameter_table(fit, level)
  parameters <- data.frame(term = rownames(parameters), parameters, row.names = NULL)
  if (is.null(coefficients)) return(parameters)
  parameters$time <- coefficients$time[rep(NA_integer_, nrow(parameters))]
  rbind(parameters, cbind(coefficients, rhat = NA, ess = NA))
}

#' @rawNamespace S3method(generics::glance, dglmppm, glance_fit)
glance_fit <- function(x, ...) {
  warn_unused(...)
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
    converged = is.null(failed_check(fit))
  )
}

#' @rawNamespace S3method(generics::augment, dglmppm, augment_fit)
augment_fit <- function(x, conf.level = 0.95, ..., # nolint: object_name_linter.
                        data = NULL, newdata = NULL) {
  warn_unused(...)
  model <- open_fit(x)$model
  if (!is.null(newdata)) return(augment_forecast(x, newdata, conf.level))
  if (is.data.frame(conf.level)) return(augment_fit(x, data = conf.level))
  rows <- result_rows(model, !is.null(data) || isTRUE(model$axis$tied))
  band <- fitted_rows(x, rows, level = check_level(conf.level))
  y <- observed_mean(rows$own)
  added <- data.frame(
    .fitted = band$mean, .lower = band$lower, .upper = band$upper, .resid = y - band$mean,
    .change_prob = c(x$change_prob, NA)[rows$step]
  )
  if (!is.null(data)) {
    added <- added[match_data(model, data), ]
    for (name in names(added)) data[[name]] <- added[[name]]
    return(data)
  }
  design <- model$series$x[rows$position, column_kinds(model$design) != "level", drop = FALSE]
  table <- data.frame(
    time = band$time, stats::setNames(list(y), axis_labels(model, FALSE)$y), design, added,
    check.names = FALSE
  )
  stats::setNames(table, make.unique(names(table)))
}

# As for the fitted rows, binomial values are proportions.
augment_forecast <- function(fit, newdata, level) {
  if (!is.data.frame(newdata)) abort("`newdata` must be a data frame, not %s.", describe(newdata))
  model <- fit$model
  variables <- model$response$variables
  seen <- if (length(variables) > 0 && all(variables %in% names(newdata))) {
    weights <- read_weights(later_extra(model, "weights", newdata, optional = TRUE))
    values <- observed_input(model, newdata)$response
    read_response(values, model$response$name, model$family, model$response, weights)
  }
  forecast <- predict.dglmppm(fit, newdata = newdata, level = level)
  future <- suppressMessages(
    later_rows(model, newdata, length(model$time), model$time[length(model$time)], observed = FALSE)
  )
  trials <- future$series$trials[future$position] %||% 1
  newdata[c(".fitted", ".lower", ".upper")] <- forecast[c("mean", "lower", "upper")] / trials
  if (!is.null(seen)) newdata$.resid <- observed_mean(seen) - newdata$.fitted
  newdata
}
