# The additive model's parts that no one term owns: as given, or else by default.
# `cap` limits a size on a log or logit scale.
break_parts <- function(prior, model, scales, cap, online) {
  normal <- model$family == "gaussian"
  noise <- scales$noise_sd
  usual <- cap(2 * noise, 1)
  own_rate <- is.null(prior$change)
  # Smaller jumps are looked for only where their rate is ours to keep low.
  seeks_small <- !online && own_rate && is.null(prior$jump_sd)
  largest <- cap(max(8 * noise, 2 * scales$level_sd), 5)
  # Half-hidden and mostly skewed, the noise at an undeclared limit would seem to change.
  is_steady <- is.numeric(prior$dispersion) || !is.null(model$response$limits)
  list(
    regularity = prior$regularity %||%
      if (own_rate && !online) uniform_prior(0, 5, off = 0.7) else 0,
    settling = if (own_rate && is.null(prior$regularity)) 6,
    jump_sd = prior$jump_sd %||% log_uniform_prior(usual / (1 + seeks_small), largest),
    plain_jump = if (seeks_small) 1.25 * usual, relative_jump = normal && is.null(prior$jump_sd),
    variance_change = if (normal) {
      prior$variance_change %||% if (!is_steady) log_uniform_prior(0.05, 0.9)
    }
  )
}

outlier_parts <- function(prior, scales, rows, online) {
  outliers <- prior$outliers %||%
    if (scales$binary) 0 else log_uniform_prior(min(0.002, 2 / rows), 0.15)
  bursts <- prior$bursts %||% if (!online) uniform_prior(0, 0.9, off = 0.7)
  list(outliers = outliers, bursts = if (!identical(outliers, 0)) bursts)
}

noise_parts <- function(prior, model, scales, cap, span) {
  normal <- model$family == "gaussian"
  noise <- scales$noise_sd
  # Rows that share a step, or are means, have noise in common beside their own.
  is_shared <- !is.null(model$series$tied) || (normal && !is.null(model$series$weights))
  is_one_noise <- normal && !is_shared
  # Beside a family's own noise, weakly correlated noise is mere overdispersion.
  autocorrelation <- prior$autocorrelation %||%
    uniform_prior(if (normal || is_shared) 0 else 0.5, 0.9, off = 0.5 * is_one_noise)
  least <- min(0.1, scales$sampling^2 / sqrt(span))
  list(
    autocorrelation = autocorrelation,
    correlated_sd = if (!is_one_noise && !identical(autocorrelation, 0)) {
      log_uniform_prior(
        cap(noise, 0.5) / span^0.25, cap(3 * noise, 1.5), off = 0.5 * is.null(prior$autocorrelation)
      )
    },
    overdispersion = prior$overdispersion %||%
      if (is.null(families[[model$family]]$dispersion) && !scales$binary) {
        log_uniform_prior(least, max(1, 4 * scales$row_sd^2), off = 0.5)
      }
  )
}

trend_parts <- function(prior, model, scales, cap, span, terms) {
  kinds <- vapply(terms, `[[`, "", "kind")
  has_slope <- "slope" %in% kinds
  # A change of slope is about as large as the slopes that the series shows.
  steepest <- cap(max(scales$slope, scales$noise_sd * min(0.5, 20 / span)), 1)
  list(
    lean = if (kinds[1] == "level" && !identical(terms[[1]]$drift, 0)) {
      prior$lean %||% if (!has_slope && is.null(prior$drift_sd)) 1
    },
    slope_jump = if (has_slope) log_uniform_prior(steepest / 3, steepest),
    fade = if (has_slope && terms[[2]]$share > 0 && !isFALSE(model$design$damped)) {
      default_fade(model$family, span)
    }
  )
}

# A trend either lasts or passes soon: a slow fade would bend a long one, and prolong a brief one.
# On a log or logit scale a slope that lasts is exponential growth, which seldom goes on.
default_fade <- function(family, span) {
  # In a very short series a quick fade would pass for a kink.
  most <- 0.5 * min(1, span / 36)^3
  if (family == "gaussian") return(log_uniform_prior(min(most / 5, 8 / span), most, off = 0.5))
  log_uniform_prior(min(0.05, 4 / span), 0.4, off = 0.2)
}
