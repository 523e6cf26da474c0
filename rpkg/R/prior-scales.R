# The link-scale centre and spread of the response, and its noise variance. Only
# the `typical` responses count towards the centre.
data_scales <- function(model, working = working_values(model), typical = TRUE, online = FALSE) {
  family <- families[[model$family]]
  seen <- which(!is.na(model$series$y))
  x <- model$series$x[seen, , drop = FALSE]
  seen <- seen[typical]
  y <- model$series$y[seen]
  offset <- model$series$offset[seen] %||% numeric(length(y))
  check_not_minute(working, model)
  spread <- stats::sd(working)
  # A constant series has no spread of its own to offer. Online, it needs room for rows to come.
  if (spread <= max(1e-14 * abs(mean(working)), 1 / largest_value)) {
    spread <- if (family$link == "identity") max(abs(working)) else 1
    if (spread < 100 / largest_value) spread <- 100
    spread <- spread * if (family$link == "identity" && !online) 1e-7 else 0.01
  }
  noise <- mean(diff(unexplained(working, x, 2 * ncol(x)))^2) / 2
  list(
    centre = family$centre(y, model$series$trials[seen], offset), x = x,
    spread = max(2 * spread, family$least_scale),
    noise = if (noise > 1e-20 * spread^2) noise else spread^2 / 100
  )
}

# Variances far below such a response's own would be past the engine's range.
check_not_minute <- function(working, model) {
  largest <- max(abs(working))
  if (model$family == "gaussian" && largest > 0 && largest < 1e-35) {
    abort(
      "`%s` is too small to fit: its values reach only %s, and must reach 1e-35. Rescale it.",
      model$response$name, format(largest, digits = 2)
    )
  }
}

# The observed responses, roughly on the link scale and less any offset.
working_values <- function(model) {
  series <- model$series
  working <- families[[model$family]]$working(series$y, series$trials)
  working <- (working - (series$offset %||% 0))[!is.na(series$y)]
  if (is.null(series$lower)) working else spread_censored(working, series)
}

# What a plain regression leaves, if there are more than `least` rows.
unexplained <- function(working, x, least) {
  residuals <- working - mean(working)
  if (ncol(x) == 1 || nrow(x) <= least) return(residuals)
  stats::lm.fit(sweep(x, 2, colMeans(x)), residuals)$residuals
}

# The additive model expects outliers and jumps, so its scales ignore them. To
# those of data_scales() it adds the noise's sd, the level's sd and steepest
# slope, the least noise variance, and a count's own sd on the link scale.
robust_scales <- function(model, online) {
  working <- working_values(model)
  x <- model$series$x[!is.na(model$series$y), , drop = FALSE]
  level <- running_median(working)
  tamed <- function(sd) {
    limits <- range(level, stats::quantile(working, c(0.03, 0.97), type = 1))
    pmin(pmax(working, limits[1] - 10 * sd), limits[2] + 10 * sd)
  }
  raw <- working
  working <- tamed(max(step_sd(working), resolution(working)))
  scales <- data_scales(model, working, typical = working == raw, online)
  regressed <- nrow(x) > ncol(x) + 4
  residuals <- unexplained(working, x, ncol(x) + 4)
  noise <- step_sd(residuals) *
    if (regressed) sqrt((nrow(x) - 1) / max(1, nrow(x) - ncol(x))) else 1
  sampling <- sampling_sd(model)
  if (regressed) {
    level <- running_median(without_columns(working, x, column_kinds(model$design) == "season"))
  }
  # Rounding alone adds this much noise, unless a few steps make the whole range.
  rounding <- min(resolution(working) / sqrt(12), diff(range(working)) / 20)
  if (sampling > 0) rounding <- 0
  least <- max(rounding, 1e-6 * diff(range(working)), 1e-13 * abs(scales$centre))
  if (diff(range(working)) <= least) {
    least <- 1e-3 * sqrt(scales$noise)
    noise <- sqrt(scales$noise)
  }
  noise <- min(max(noise, least, sampling), if (sampling > 0) 2 else Inf)
  least <- max(if (sampling == 0) least, 1e-3 * noise)
  # The Normal variance is the first block's, which may be unlike the rest.
  early <- max(least, step_sd(utils::head(residuals, max(10, nrow(x) / 10))))
  c(scales, list(
    sdlog = max(2, if (model$family == "gaussian") min(15, 1.5 * abs(log(early / noise)))),
    noise_sd = noise, level_sd = stats::sd(level), slope = steep_slope(level),
    sampling = sampling,
    floor = least^2, binary = is_binary(model)
  ))
}

# Drift and jumps are judged by the noise of a step, which several rows make less than a row's.
step_scales <- function(model, scales) {
  scales$row_sd <- scales$noise_sd
  if (is.null(model$series$tied)) return(scales)
  seen <- !is.na(model$series$y)
  steps <- row_steps(model$series)[seen]
  working <- working_values(model)
  effects <- column_kinds(model$design) %in% c("season", "holiday", "coefficient")
  level <- without_columns(working, scales$x, effects)
  level <- as.vector(tapply(level, steps, mean, trim = 0.02))
  scales$noise_sd <- scales$row_sd / sqrt(length(steps) / length(level))
  if (length(level) > 2) {
    scales$noise_sd <- max(scales$noise_sd, step_sd(level))
    scales$level_sd <- stats::sd(running_median(level))
    scales$slope <- steep_slope(running_median(level))
  }
  scales
}

# Weighted counts are means, but their noise is that of the totals.
as_totals <- function(series, family) {
  if (is.null(series$weights) || !families[[family]]$support %in% c("count", "trials")) {
    return(series)
  }
  series$y <- series$y * series$weights
  if (family == "binomial") {
    series$binary <- all(series$trials <= 1 & is_whole(series$y / series$weights), na.rm = TRUE)
    series$trials <- series$trials * series$weights
  } else {
    series$offset <- (series$offset %||% 0) + log(series$weights)
  }
  series
}

# With m0, C0 and any dispersion given, the scales owe nothing to the responses.
given_scales <- function(prior, model, weight) {
  family <- families[[model$family]]
  has_dispersion <- is.null(family$dispersion) || !is.null(prior$dispersion)
  if (is.null(prior$m0) || is.null(prior$C0) || !has_dispersion) return(NULL)
  dispersion <- prior$dispersion
  if (is_sampled(dispersion)) dispersion <- exp(dispersion$parameters[1])
  # A count's noise depends on its size; this is that of a count near 50.
  noise <- switch(
    model$family, gaussian = sqrt(dispersion / weight), gamma = 1 / sqrt(dispersion * weight),
    beta = 2 / sqrt(dispersion * weight), 0.15
  )
  of_step <- noise / sqrt(length(model$series$y) / length(model$time))
  level_sd <- sqrt(prior$C0[1])
  list(
    centre = 0, x = model$series$x[complete_rows(model$series), , drop = FALSE], spread = 1,
    noise_sd = of_step, row_sd = noise, level_sd = level_sd, slope = of_step, sampling = noise,
    floor = 1e-6 * noise^2, binary = is_binary(model)
  )
}

is_binary <- function(model) {
  model$series$binary %||%
    (model$family == "binomial" && all(model$series$trials <= 1, na.rm = TRUE))
}

running_median <- function(x) {
  if (length(x) < 5) x else as.vector(stats::runmed(x, 5, endrule = "constant"))
}

without_columns <- function(working, x, chosen) {
  if (!any(chosen)) return(working)
  effects <- stats::lm.fit(x, working)$coefficients[chosen]
  working - drop(x[, chosen, drop = FALSE] %*% replace(effects, is.na(effects), 0))
}

# The upper decile of a level's slopes over stretches long enough to quiet noise.
steep_slope <- function(level) {
  lag <- min(length(level) - 1, max(4, length(level) %/% 10))
  stats::quantile(abs(diff(level, lag)), 0.9, names = FALSE) / lag
}

# The upper quartile of successive differences, as the sd of normal noise.
step_sd <- function(x) {
  stats::quantile(abs(diff(x)), 0.75, names = FALSE) / (sqrt(2) * stats::qnorm(0.875))
}

# The smallest gap between values, if ties show that they are rounded.
resolution <- function(x) {
  values <- sort(x)
  gaps <- diff(values)
  apart <- gaps > 1e-12 * abs(values[-1])
  if (all(apart) || !any(apart)) 0 else min(gaps[apart])
}

# The link-scale sd of a typical count from sampling alone; 0 for measurements.
sampling_sd <- function(model) {
  series <- model$series
  information <- switch(families[[model$family]]$support,
    count = series$y,
    # Zeros show how few amounts make up a response.
    amount = if (any(series$y == 0, na.rm = TRUE)) -log(mean(series$y == 0, na.rm = TRUE)) else Inf,
    trials = {
      share <- sum(series$y, na.rm = TRUE) / max(1, sum(series$trials[!is.na(series$y)]))
      series$trials[!is.na(series$y)] * share * (1 - share)
    },
    return(0)
  )
  1 / sqrt(max(0.25, mean(information, trim = 0.05, na.rm = TRUE)))
}
