#' Coefficients, fitted values and residuals
#'
#' These average over the posterior draws of the breaks and parameters.
#' `states()` gives every coefficient's path on the link scale and `coef()` the
#' coefficients at one time, which `confint()` brackets; if any of them changes, its heading names
#' that time. `fitted()` gives the mean response; for the
#' binomial, as in [glm()], that is a probability and residuals are of
#' proportions. Intervals are central quantiles of the posterior mixture.
#'
#' @param fit,object A fit from [dglmppm()].
#' @param type `"smoothed"` uses all observations and `"filtered"` those up to
#'   each time. Both use breaks and parameters learned from the whole series;
#'   [one_step()] does not. `residuals()` also takes the types of [residuals.glm()],
#'   which are smoothed, and `"quantile"`: the normal score of each response in its forecast from
#'   the earlier ones, given the fitted breaks and parameters, at random among ties. Those are
#'   independent and standard normal if the model holds; `plot(fit, "checks")` shows them.
#' @param scale `"original"` undoes a transformation of the response, as in [predict.dglmppm()].
#' @param parm The coefficients to bracket, by name or number; by default all.
#' @param level The probability of the intervals.
#' @param draws The most posterior draws to average, evenly spaced. The default
#'   falls from all on short series to 100 on long ones, and 20 on the longest. An exactly solved
#'   classic model averages over every block instead, while n^3 p^2 is at most
#'   1.5e8 for p coefficients: 530 steps for a level alone.
#' @param interval Whether to return a data frame with intervals, instead of a
#'   vector.
#' @param index The step whose coefficients to give; by default the last.
#' @param pearson Whether to divide residuals by the response's sd, as `type = "pearson"`
#'   does. Unlike those of `glm()`, these and deviance residuals allow for the dispersion.
#' @param ... Must be empty; `confint()` passes it to `coef()`.
#' @return `states()`: a row for each term and step, with `index`, `time`,
#'   `term`, `mean`, `sd`, `lower` and `upper`. The others: a vector, or with
#'   `interval = TRUE` a data frame with `mean`, `lower` and `upper`. `fitted()` and
#'   `residuals()` follow the rows of the data. If those are a whole series in time
#'   order, skipped times have their places too; `augment(fit, data = )` never has those.
#' @example man-roxygen/limit-threads.R
#' @examples
#' fit <- dglmppm(Nile, seed = 1)
#' head(states(fit))
#' coef(fit, interval = TRUE)
#' head(fitted(fit, interval = TRUE))
#' sd(residuals(fit, pearson = TRUE))
#' @example man-roxygen/restore-options.R
#' @export
states <- function(fit, type = c("smoothed", "filtered"), level = 0.95,
                   draws = NULL) {
  fit <- open_fit(fit)
  summary <- state_summary(fit, check_choice(type), draws, check_level(level))
  stack_paths(fit$model, summary$coefficients, list(term = fit$model$design$columns))
}

# A row for each step of each path; `label` names the column that tells them apart. Those
# that are `by_row` differ between the rows of a step, and keep them all.
stack_paths <- function(model, statistics, label, by_row = NULL) {
  names <- rep(label[[1]], each = length(model$series$y))
  kept <- ends_step(model$series) | names %in% by_row
  index <- rep(row_steps(model$series), lengths(label))[kept]
  data.frame(
    index, time = step_times(model, index), stats::setNames(list(names[kept]), names(label)),
    lapply(statistics, `[`, kept)
  )
}

# Returns `coefficients`, a rows by terms matrix for each statistic, and the
# data frame `response`. A level of 0 skips those limits. With `parts`, the
# engine's groups of columns take the place of the terms.
state_summary <- function(fit, type = "smoothed", draws = NULL,
                          coefficient_level = 0, response_level = 0, parts = NULL) {
  n <- length(fit$model$series$y)
  options <- list(
    type = type, exact = is_exact(fit) && is.null(draws),
    draws = check_whole(draws %||% default_draws(fit), 1, limits$draws, "draws"),
    coefficient_level = coefficient_level, response_level = response_level
  )
  table <- recall("states", fit, c(options, parts))$states
  is_response <- seq_len(nrow(table)) %% (nrow(table) / n) == 0
  response <- as.data.frame(table[is_response, , drop = FALSE])
  response[!complete_rows(fit$model$series), ] <- NA
  list(
    coefficients = lapply(
      as.data.frame(table[!is_response, , drop = FALSE]), matrix, n, byrow = TRUE
    ),
    response = response
  )
}

default_draws <- function(fit) {
  cells <- length(fit$model$series$x)
  round(max(2e5 / cells, min(100, 2e7 / cells), 20))
}

#' @rdname states
#' @importFrom stats coef
#' @export
coef.dglmppm <- function(object, type = c("smoothed", "filtered"),
                         interval = FALSE, level = 0.95, index = NULL,
                         draws = NULL, ...) {
  check_dots_empty(...)
  fit <- open_fit(object)
  n <- length(fit$model$time)
  index <- check_whole(index %||% n, 1, n, "index")
  level <- check_level(level) * check_flag(interval)
  summary <- state_summary(fit, check_choice(type), draws, level)
  row <- which(ends_step(fit$model$series))[index]
  table <- data.frame(
    term = fit$model$design$columns, lapply(summary$coefficients, function(path) path[row, ])
  )
  if (interval) table else stats::setNames(table$mean, table$term)
}

#' @rdname states
#' @importFrom stats confint
#' @export
confint.dglmppm <- function(object, parm, level = 0.95, ...) {
  table <- coef.dglmppm(object, interval = TRUE, level = level, ...)
  limits <- limit_matrix(table$term, table$lower, table$upper, level, if (!missing(parm)) parm)
  model <- object$model
  changing <- is_changing(state_summary(object, coefficient_level = level))
  if (any(changing[match(rownames(limits), table$term)])) {
    time <- model$time[list(...)$index %||% length(model$time)]
    names(dimnames(limits)) <- c(paste("at", format_times(model, time)), "")
  }
  limits
}

limit_matrix <- function(terms, lower, upper, level, parm) {
  percents <- format(50 + c(-50, 50) * level, trim = TRUE, scientific = FALSE, digits = 3)
  limits <- matrix(c(lower, upper), ncol = 2, dimnames = list(terms, paste(percents, "%")))
  with_context(
    paste("`parm` must be among", backticks(terms)), limits[parm %||% terms, , drop = FALSE]
  )
}
