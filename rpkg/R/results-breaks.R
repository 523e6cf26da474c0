#' Probabilities of breaks and blocks
#'
#' `change_probs()` gives the posterior probability of a break after each step.
#' One change often spreads over several steps; [change_points()] gathers it.
#' `relevance()` gives the probability that a stretch is exactly one block.
#'
#' @param fit A fit from [dglmppm()].
#' @param min_prob Leave out blocks less probable than this.
#' @return `change_probs()`: n - 1 rows of `index` and `time`, both of the last
#'   observation before the break, and `prob`. `relevance()`: a row for each
#'   block with any probability, the likeliest first, with the indices `start`
#'   and `end`, `prob`, `start_time` and `end_time`.
#' @example man-roxygen/limit-threads.R
#' @examples
#' fit <- dglmppm(Nile, chains = 2, seed = 1)
#' subset(change_probs(fit), prob > 0.05)
#' relevance(fit, min_prob = 0.05)
#' @example man-roxygen/restore-options.R
#' @export
change_probs <- function(fit) {
  fit <- open_fit(fit)
  index <- seq_along(fit$change_prob)
  data.frame(index, time = step_times(fit$model, index), prob = fit$change_prob)
}

#' @rdname change_probs
#' @export
relevance <- function(fit, min_prob = 0) {
  fit <- open_fit(fit)
  options <- list(exact = is_exact(fit), min_prob = check_number(min_prob, 0, 1))
  blocks <- query_fit("relevance", fit, options)$relevance
  blocks <- as.data.frame(blocks[order(-blocks[, "prob"]), , drop = FALSE])
  data.frame(
    start = as.integer(blocks$start), end = as.integer(blocks$end),
    prob = blocks$prob,
    start_time = step_times(fit$model, blocks$start),
    end_time = step_times(fit$model, blocks$end)
  )
}
