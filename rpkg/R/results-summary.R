#' Summarise a fit
#'
#' Shows the prior, the prior and posterior number of breaks, the reported
#' changes, outliers and gradual movement, any regression coefficients, and each parameter with its
#' highest posterior density interval. A coefficient whose mean ranges over more than its sd is
#' given at the middle of each stretch between the changes, or else at both ends.
#' Breaks include those too small or too vague to report as changes. R-hat (from
#' split chains) and the effective size are computed on normal scores of the
#' ranks; a fit warns if R-hat exceeds 1.05 or an effective size is under 100.
#'
#' @param object,x A fit from [dglmppm()].
#' @param level The probability of the intervals.
#' @param ... Passed to [change_points()].
#' @param exponentiate Whether to give the coefficients as rate or odds ratios.
#' @param scale `"original"` tells outliers and levels with any transformation of the response
#'   undone, as in [predict.dglmppm()].
#' @return A list that prints as a report, with `prior` and the data frames
#'   `breaks`, `changes`, `episodes`, `outliers`, `coefficients` and `parameters`.
#' @example man-roxygen/limit-threads.R
#' @examples
#' summary(dglmppm(Nile, seed = 1))
#' @example man-roxygen/restore-options.R
#' @export
summary.dglmppm <- function(object, level = 0.95, ..., exponentiate = FALSE,
                            scale = c("model", "original")) {
  fit <- open_fit(object)
  level <- check_level(level)
  changes <- change_points(fit, level = level, ...)
  given <- list(...)
  given$ratio <- NULL
  report <- do.call(fit_report, c(list(fit, level = level), given))
  transform <- transform_to_undo(fit$model, check_choice(scale))
  columns <- regression_columns(fit$model$design)
  coefficients <- if (length(columns) > 0) coefficient_table(fit, level, columns, by_block = TRUE)
  if (check_flag(exponentiate) && length(columns) > 0) coefficients <- exponentiated(coefficients)
  structure(
    list(
      heading = fit_heading(fit), prior = fit$model$prior,
      breaks = count_table(count_distributions(fit), level),
      changes = changes, episodes = episode_table(fit$model, report$episodes),
      outliers = undo_outliers(outlier_table(fit, report$outliers), transform),
      change_lines = report_lines(fit, report, level, transform),
      coefficients = coefficients, exponentiate = exponentiate,
      parameters = parameter_table(fit, level), level = level,
      problem = convergence_problem(fit)
    ),
    class = "summary.dglmppm"
  )
}

#' @export
print.summary.dglmppm <- function(x, ...) {
  cat(x$heading, "", sep = "\n")
  print(x$prior)
  cat("\nNumber of breaks, with central intervals:\n")
  print_numbers(x$breaks)
  cat("", x$change_lines, "", sep = "\n")
  print_coefficients(x$coefficients, x$level, x$exponentiate)
  cat(sprintf("Parameters, with %g%% HPD intervals:\n", 100 * x$level))
  table <- x$parameters
  table$rhat <- sprintf("%.3f", table$rhat)
  table$ess <- sprintf("%.0f", table$ess)
  print_numbers(table)
  if (!is.null(x$problem)) cat("", strwrap(x$problem), sep = "\n")
  invisible(x)
}

#' @rdname summary.dglmppm
#' @export
print.dglmppm <- function(x, ..., scale = c("model", "original")) {
  fit <- open_fit(x)
  transform <- transform_to_undo(fit$model, check_choice(scale))
  lines <- report_lines(fit, fit_report(fit), 0.95, transform)
  cat(fit_heading(fit), "", lines, sep = "\n")
  problem <- convergence_problem(fit)
  if (!is.null(problem)) cat("", strwrap(problem), sep = "\n")
  invisible(x)
}

print_numbers <- function(table) {
  numeric <- vapply(table, is.numeric, NA)
  table[numeric] <- lapply(table[numeric], vapply, format_numbers, "")
  print(table)
}

fit_heading <- function(fit) {
  model <- fit$model
  n <- length(model$time)
  missing <- n - length(unique(row_steps(model$series)[!is.na(model$series$y)]))
  span <- format_times(model, model$time[c(1, n)])
  settings <- fit$settings
  c(
    model_heading(model),
    sprintf(
      "%s steps%s, %s to %s", with_commas(n),
      if (missing > 0) sprintf(" (%s missing)", with_commas(missing)) else "",
      span[1], span[2]
    ),
    if (isTRUE(model$axis$tied)) paste(counted(nobs.dglmppm(fit), "observation"), "in those steps"),
    if (length(model$fixed) > 0) {
      paste("Fixed:", toString(unique(model$design$column_terms[model$fixed])))
    },
    if (length(model$breaks) > 0) {
      known <- format_times(model, model$time[model$breaks])
      paste("Known breaks after:", toString(known, 60))
    },
    if (is_exact(fit)) {
      sprintf(
        "Solved exactly, with %s independent draws", with_commas(nrow(fit$draws))
      )
    } else {
      sprintf(
        "%s draws from %d chain(s) of %s iterations, sampler \"%s\"",
        with_commas(nrow(fit$draws)), settings$chains,
        # Formats 1 and 2 have a rounded `iter`.
        with_commas(settings$run_length %||% settings$iter), settings$sampler
      )
    }
  )
}

# The probabilities of 0, 1, 2, ... breaks.
count_distributions <- function(fit) {
  n <- length(fit$model$time)
  prior <- run_engine("prior_changes", fit$model)$prior_changes
  list(
    prior = c(prior, numeric(n - length(prior))),
    posterior = tabulate(fit$draws[, "blocks"], n) / nrow(fit$draws)
  )
}

count_table <- function(distributions, level) {
  as.data.frame(t(vapply(distributions, function(prob) {
    quantile <- function(p) sum(cumsum(prob) < p - 1e-9)
    c(
      mean = sum(prob * (seq_along(prob) - 1)), median = quantile(0.5),
      lower = quantile((1 - level) / 2), upper = quantile((1 + level) / 2),
      prob_none = round(prob[1], 6)
    )
  }, numeric(5))))
}

parameter_table <- function(fit, level) {
  draws <- parameter_draws(fit)
  hpd <- if (nrow(draws) > 1) {
    coda::HPDinterval(coda::mcmc(draws), level)
  } else {
    cbind(lower = draws[1, ], upper = draws[1, ])
  }
  data.frame(
    mean = colMeans(draws), sd = apply(draws, 2, stats::sd), hpd,
    fit$diagnostics[colnames(draws), , drop = FALSE]
  )
}
