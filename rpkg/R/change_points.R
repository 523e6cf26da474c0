#' @export
change_points <- function(fit, min_prob = 0.5, min_size = NULL, level = 0.95) {
  fit <- open_fit(fit)
  r <- as.data.frame(query_fit("changes", fit, list(level = level, min_prob = min_prob))$changes)
  m <- fitted(fit)
  r$index <- vapply(seq_len(nrow(r)), function(i) r$lower[i] - 1 + which.max(fit$change_prob[r$lower[i]:r$upper[i]]), 0)
  r$size <- m[r$upper + 1] - m[r$lower]
  r$time <- fit$model$time[r$index]; r$lower_time <- fit$model$time[r$lower]; r$upper_time <- fit$model$time[r$upper]
  r
}
