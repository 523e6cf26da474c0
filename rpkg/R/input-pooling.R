# Poisson or binomial rows that share a step and have no covariates say only what their
# total says. They are pooled, which is faster, and makes outliers and overdispersion
# those of the step, exactly as if the totals had been given.
can_pool <- function(series, design, family) {
  is_alike <- !any(column_kinds(design) == "coefficient")
  has_counts <- all(is_whole(series$weights %||% 1))
  !is.null(series$tied) && is_alike &&
    (family == "poisson" || (family == "binomial" && !design$has_offset && has_counts))
}

# Returns the pooled `series`, each row's `position` in it, the `scale` of its mean
# response to the step's, and the log probability of the rows given the totals.
pool_rows <- function(laid, family) {
  series <- laid$series
  step <- row_steps(series)
  weights <- series$weights %||% rep(1, length(step))
  seen <- !is.na(series$y)
  # A step with no response keeps the size of its rows, for its forecast.
  count <- seen | !step %in% step[seen]
  total <- function(x) drop(step_sums(series, weights * x, count))
  pooled <- list(
    y = total(series$y), x = series$x[!duplicated(step), , drop = FALSE], offset = NULL,
    trials = NULL
  )
  timing <- series[names(series) %in% c("elapsed", "cycles")]
  pooled[names(timing)] <- lapply(timing, take_rows, !duplicated(step))
  scale <- rep(1, length(step))
  if (family == "binomial") {
    pooled$trials <- total(series$trials)
    ways <- function(yes, trials) sum(lchoose(trials, yes), na.rm = TRUE)
    log_split <- ways(weights * series$y, weights * series$trials) - ways(pooled$y, pooled$trials)
  } else {
    pooled$weights <- total(1)
    if (!is.null(series$offset)) {
      pooled$offset <- log(total(exp(series$offset)) / pooled$weights)
      scale <- exp(series$offset - pooled$offset[step])
    }
    counts <- weights * series$y
    log_split <- sum(lfactorial(pooled$y), na.rm = TRUE) +
      sum(counts * log(weights * scale / pooled$weights[step]) - lfactorial(counts), na.rm = TRUE)
    pooled$y <- pooled$y / pooled$weights
  }
  list(
    series = pooled, position = step[laid$position], scale = scale[laid$position],
    log_split = log_split
  )
}
