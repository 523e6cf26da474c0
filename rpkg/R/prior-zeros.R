# The additive model's parts that deal with exact zeros.
zero_parts <- function(prior, model, online) {
  has_zeros <- any(model$series$y == 0, na.rm = TRUE)
  zeros <- prior$zeros %||% if (can_inflate(model) && has_zeros) {
    log_uniform_prior(min(0.01, 1 / length(model$series$y)), 0.99, off = 0.5)
  }
  if (!identical(zeros %||% 0, 0) && !can_inflate(model)) abort("`zeros` needs an intercept.")
  is_amount <- families[[model$family]]$support %in% c("count", "trials", "amount")
  list(
    zeros = zeros, zeros_change = if (is_sampled(zeros)) 0.3,
    power = if (model$family == "tweedie") prior$power %||% uniform_prior(1.05, 1.95),
    join_zeros = if (is_amount && has_zeros && is.null(prior$change)) TRUE
  )
}

can_inflate <- function(model) {
  families[[model$family]]$support == "count" && "level" %in% column_kinds(model$design)
}

# Zeros that the other counts could hardly give say nothing of the noise or of the level, so the
# prior's scales leave them out. Those of a long run do tell of the level.
without_extra_zeros <- function(model, prior) {
  y <- model$series$y
  positive <- y[which(y > 0)]
  if (!can_inflate(model) || identical(prior$zeros, 0) || length(positive) < 2) return(model)
  if (stats::quantile(positive, 0.25) < 5) return(model)
  runs <- rle(y %in% 0)
  usual <- stats::median(runs$lengths[runs$values])
  is_brief <- runs$lengths <= if (sum(runs$values) > 2) 10 * usual else 1
  model$series$y[rep(runs$values & is_brief, runs$lengths)] <- NA
  model
}

# The first level must be free to start as low as an opening run of zeros says.
opening_depth <- function(model, centre) {
  y <- stats::na.omit(model$series$y)
  if (model$family == "gaussian" || y[1] != 0) return(0)
  run <- which(c(y, 1) != 0)[1] - 1
  if (model$family == "tweedie") return(2 * log(run))
  size <- (model$series$trials %||% 1) * exp(model$series$offset %||% 0) + 0 * model$series$y
  log(run * mean(size, na.rm = TRUE)) + centre
}
