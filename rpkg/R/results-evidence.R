#' Marginal likelihoods and model comparison
#'
#' `log_evidence()` integrates the likelihood over partitions and parameters by
#' sequential Monte Carlo, with a standard error from eight independent runs. An
#' exactly solved classic model has no error. `compare_models()` sets fits of
#' the same responses side by side.
#'
#' @inheritParams one_step
#' @inheritParams dglmppm
#' @param ... Fits of the same data, or one list of them; names label the rows.
#' @return `log_evidence()`: a number, with its Monte Carlo standard error as
#'   the attribute `"se"`. `compare_models()`: a row a model, with
#'   `log_evidence`, its `se`, the posterior probability `prob` under equal prior
#'   odds, and the `mae`, `mse` and mean `log_score` of [one_step()] forecasts.
#' @example man-roxygen/limit-threads.R
#' @examples
#' set.seed(1)
#' flow <- rnorm(30, rep(c(10, 14), each = 15))
#' breaks <- dglmppm(flow, prior = dglmppm_prior(drift = 1), chains = 2, seed = 1)
#' none <- dglmppm(flow, prior = dglmppm_prior(change = 0, drift = 1), chains = 2, seed = 1)
#' log_evidence(breaks, particles = 100)
#' compare_models(breaks, none, particles = 100)
#' @example man-roxygen/restore-options.R
#' @export
log_evidence <- function(fit, particles = NULL, seed = NULL,
                         cores = getOption("mc.cores", 2)) {
  fit <- open_fit(fit)
  if (is_exact(fit)) return(structure(fit$log_evidence + log_split(fit), se = 0))
  default <- min(20000, max(500, round(4e5 / length(fit$model$series$y))))
  default <- model_kind(fit$model$prior)$evidence_particles(default)
  result <- query_filter("evidence", fit, list(
    particles = check_particles(particles %||% default),
    seed = check_seed(seed %||% fit$settings$seed),
    threads = check_whole(cores, 1, 1000)
  ))$evidence
  if (result[, "se"] > 1) {
    warn(
      "The log evidence has a standard error of %.1f and may be too low; %s",
      result[, "se"], "raise `particles`."
    )
  }
  structure(unname(result[, "estimate"]) + log_split(fit), se = unname(result[, "se"]))
}

# The evidence is that of the rows, even where only their totals were fitted.
log_split <- function(fit) fit$model$rows$log_split %||% 0

#' @rdname log_evidence
#' @export
compare_models <- function(..., particles = NULL, seed = NULL) {
  fits <- named_fits(list(...), substitute(list(...)))
  check_comparable(fits)
  table <- do.call(rbind, lapply(unname(fits), function(fit) {
    evidence <- log_evidence(fit, particles, seed)
    forecasts <- one_step(fit, particles = particles, seed = seed)
    rows <- result_rows(fit$model)
    trials <- fit$model$series$trials[rows$position]
    share <- if (is.null(trials)) rows$scale else rows$own$trials / pmax(1, trials)
    errors <- rows$own$y - forecasts$mean[rows$position] * share
    scores <- stats::na.omit(forecasts$log_score)
    data.frame(
      log_evidence = c(evidence), se = attr(evidence, "se"), prob = NA,
      mae = mean(abs(errors), na.rm = TRUE), mse = mean(errors^2, na.rm = TRUE),
      log_score = (sum(scores) + log_split(fit)) / length(scores)
    )
  }))
  odds <- exp(table$log_evidence - max(table$log_evidence))
  table$prob <- odds / sum(odds)
  data.frame(model = names(fits), table)
}

named_fits <- function(fits, call) {
  labels <- vapply(as.list(call)[-1], function(x) {
    if (is.name(x)) as.character(x) else ""
  }, "")
  if (length(fits) == 1 && identical(class(fits[[1]]), "list")) {
    fits <- fits[[1]]
    labels <- character(length(fits))
  }
  if (length(fits) == 0) abort("`compare_models()` needs at least one fit.")
  given <- names(fits) %||% labels
  labels <- ifelse(nzchar(given), given, labels)
  labels <- ifelse(nzchar(labels), labels, paste0("model_", seq_along(fits)))
  stats::setNames(Map(open_stored, fits, "dglmppm", labels), labels)
}

check_comparable <- function(fits) {
  first <- fits[[1]]$model
  is_count <- function(model) {
    families[[model$family]]$support %in% c("count", "trials")
  }
  for (i in seq_along(fits)[-1]) {
    other <- fits[[i]]$model
    pair <- backticks(names(fits)[c(1, i)])
    mine <- timed_responses(first)
    theirs <- timed_responses(other)
    same_trials <- is.null(mine$trials) || is.null(theirs$trials) ||
      identical(mine$trials, theirs$trials)
    if (!identical(mine$y, theirs$y) || !same_trials) {
      abort("%s are fits of different data, so they cannot be compared.", pair)
    }
    if (is_count(first) != is_count(other)) {
      warn(
        "Of %s, one gives probabilities and one densities: %s", pair,
        "their evidence is comparable only for widely spread counts."
      )
    }
  }
}

timed_responses <- function(model) {
  rows <- result_rows(model, isTRUE(model$axis$tied))
  lapply(rows$own, `[`, order(rows$step))
}
