# The smoothed coefficients as the change report needs them. In `position`,
# distance is the root mean square change in the linear predictor, a steady
# trend stands still, and a slope counts by its effect over half the `horizon`.
coefficient_path <- function(fit) {
  model <- fit$model
  summary <- state_summary(fit)
  mean <- summary$coefficients$mean
  n <- nrow(mean)
  horizon <- min(50, max(2, n / 10))
  level <- model$design$columns == "(Intercept)"
  slope <- model$design$columns == "trend()"
  x <- model$series$x[!is.na(model$series$y), !slope, drop = FALSE]
  position <- mean[, !slope, drop = FALSE]
  if (any(slope)) {
    position[, 1] <- position[, 1] - cumsum(c(0, mean[-n, slope]))
  } else if (all(level)) {
    position <- visible_level(position, model)
  }
  decomposition <- qr(x / sqrt(nrow(x)), LAPACK = TRUE)
  position <- position[, decomposition$pivot, drop = FALSE] %*% t(qr.R(decomposition))
  position <- cbind(position, mean[, slope] * horizon / 2)
  variance <- summary$response$sd^2
  variance[is.na(variance)] <- stats::median(variance, na.rm = TRUE)
  # On a log scale a rate near zero is vague without limit, yet plainly small.
  if (model$family != "gaussian") variance <- pmin(variance, 0.1)
  list(
    mean = mean, slope = slope, horizon = horizon, variance = variance,
    spread = moving_spread(mean, slope, model),
    position = sweep(position, 2, colMeans(position))
  )
}

# The sd over time of the mean response at a typical row. Covariates, offsets
# and season vary by design, so they are held still; a steady trend is removed.
moving_spread <- function(mean, slope, model) {
  x <- model$series$x[complete_rows(model$series), , drop = FALSE]
  offset <- mean(model$series$offset %||% 0, na.rm = TRUE)
  mu <- inverse_link(model$family, drop(mean %*% (colMeans(x) * !slope)) + offset)
  if (any(slope)) mu <- stats::lm.fit(cbind(1, seq_along(mu)), mu)$residuals
  stats::sd(mu)
}

# On a log scale a run of zeros sinks without limit, which is no real movement.
visible_level <- function(level, model) {
  support <- families[[model$family]]$support
  if (!support %in% c("count", "trials")) return(level)
  chances <- sum(model$series$trials %||% nrow(level), na.rm = TRUE)
  offset <- mean(model$series$offset %||% 0, na.rm = TRUE)
  reach <- log(2 * max(1, chances))
  pmin(pmax(level + offset, -reach), if (support == "trials") reach else Inf)
}

distance <- function(position, from, to) {
  sqrt(rowSums((position[to, , drop = FALSE] - position[from, , drop = FALSE])^2))
}

# The mean response in `rows` under the coefficients of step `from`, with the
# level carried along any trend to step `at`.
mean_under <- function(path, model, from, rows, at) {
  coefficients <- path$mean[from, ]
  x <- model$series$x[rows, , drop = FALSE]
  x[, path$slope] <- at - from
  eta <- drop(x %*% coefficients) + (model$series$offset[rows] %||% 0)
  inverse_link(model$family, eta)
}

# The rows between change i and its neighbours.
adjoining_rows <- function(changes, i, n) {
  first <- if (i > 1) changes$index[i - 1] + 1 else 1
  last <- if (i < nrow(changes)) changes$index[i + 1] else n
  list(before = first:changes$index[i], after = (changes$index[i] + 1):last)
}

add_sizes <- function(changes, path, model) {
  sizes <- vapply(
    seq_len(nrow(changes)), change_size, numeric(2),
    changes = changes, path = path, model = model
  )
  changes$size <- sizes[1, ]
  changes$impact <- sizes[2, ]
  changes
}

# Returns the size and impact of change i.
change_size <- function(changes, i, path, model) {
  sides <- adjoining_rows(changes, i, nrow(path$mean))
  rows <- unlist(sides, use.names = FALSE)
  moved <- function(at) {
    mean_under(path, model, changes$upper[i] + 1, rows, at) -
      mean_under(path, model, changes$lower[i], rows, at)
  }
  ahead <- utils::head(sides$after, ceiling(path$horizon))
  size <- mean(moved(changes$index[i] + 1), na.rm = TRUE)
  impact <- sqrt(mean(moved(rep_len(ahead, length(rows)))^2, na.rm = TRUE))
  # Between two known breaks every covariate may be missing.
  if (is.nan(size)) c(0, 0) else c(size, impact)
}
