# What R needs to know of each family; the densities live in the engine.
# `centre` is the link of a typical mean and `working` a rough link of each
# response; both leave out the offset. `guess` estimates the dispersion from
# the variance `noise` of the working values.
families <- list(
  gaussian = list(
    label = "Normal", link = "identity", support = "real",
    dispersion = "variance",
    working = function(y, k) y,
    centre = function(y, k, offset) mean(y - offset),
    guess = function(noise, y) noise
  ),
  poisson = list(
    label = "Poisson", link = "log", support = "count", least_scale = 1,
    working = function(y, k) log(y + 0.5),
    centre = function(y, k, offset) log_rate(max(sum(y), 0.5), offset)
  ),
  binomial = list(
    label = "Binomial", link = "logit", support = "trials", least_scale = 2,
    working = function(y, k) log((y + 0.5) / (k - y + 0.5)),
    centre = function(y, k, offset) {
      log((sum(y) + 0.5) / (sum(k - y) + 0.5)) - mean(offset)
    }
  ),
  negbin = list(
    label = "Negative binomial", link = "log", support = "count",
    dispersion = "size", least_scale = 1,
    working = function(y, k) log(y + 0.5),
    centre = function(y, k, offset) log_rate(max(sum(y), 0.5), offset),
    guess = function(noise, y) {
      poisson_noise <- 1 / (mean(y) + 1)
      1 / max(noise - poisson_noise, poisson_noise / 4)
    }
  ),
  gamma = list(
    label = "Gamma", link = "log", support = "positive",
    dispersion = "shape", least_scale = 1,
    working = function(y, k) log(y),
    centre = function(y, k, offset) log_rate(sum(y), offset),
    guess = function(noise, y) 1 / noise + 1 / sqrt(noise)
  ),
  tweedie = list(
    label = "Tweedie", link = "log", support = "amount",
    dispersion = "dispersion", least_scale = 1, additive_only = TRUE,
    working = function(y, k) log(y + (typical_amount(y) / 2) * any(y == 0, na.rm = TRUE)),
    centre = function(y, k, offset) log_rate(max(sum(y), typical_amount(y) / 2), offset),
    # That of the mean response, as a squared coefficient of variation.
    guess = function(noise, y) max(noise, -1 / log(min(0.999, mean(y == 0))))
  ),
  beta = list(
    label = "Beta", link = "logit", support = "share",
    dispersion = "precision", least_scale = 2, additive_only = TRUE,
    working = function(y, k) stats::qlogis(y),
    centre = function(y, k, offset) stats::qlogis(mean(y)) - mean(offset),
    guess = function(noise, y) 1 / (noise * mean(y) * (1 - mean(y))) + 1
  )
)

typical_amount <- function(y) if (any(y > 0, na.rm = TRUE)) stats::median(y[which(y > 0)]) else 1

log_rate <- function(total, offset) {
  log(total) - max(offset) - log(sum(exp(offset - max(offset))))
}

family_name <- function(family) {
  if (is.function(family)) {
    family <- with_context("`family` is not a family function", family())
  }
  is_object <- inherits(family, "family")
  name <- if (is_object) sub("^Beta regression$", "beta", family$family) else family
  if (!is.character(name) || !isTRUE(tolower(name) %in% names(families))) {
    abort(
      "`family` must be one of %s, not %s.",
      toString(dQuote(names(families), FALSE)), describe(name)
    )
  }
  name <- tolower(name)
  link <- families[[name]]$link
  if (is_object && family$link != link) {
    abort(
      "`family` must have the %s link, not %s: use family = \"%s\".",
      link, family$link, name
    )
  }
  name
}

inverse_link <- function(family, eta) {
  switch(families[[family]]$link,
    identity = eta,
    log = exp(pmin(eta, 200)),
    logit = stats::plogis(eta)
  )
}

# The variance of the response, or for the binomial of the proportion.
response_variance <- function(family, mu, k) {
  switch(family,
    gaussian = rep_len(k, length(mu)),
    poisson = mu,
    binomial = mu * (1 - mu) / k,
    negbin = mu + mu^2 / k,
    gamma = mu^2 / k,
    tweedie = c(k) * mu^attr(k, "power"),
    beta = mu * (1 - mu) / (1 + k)
  )
}

# Twice the log-likelihood that one observation loses at this mean.
unit_deviance <- function(family, y, mu, k) {
  relative <- function(y, mu) ifelse(y > 0, y * log(y / mu), 0)
  2 * switch(family,
    gaussian = (y - mu)^2 / (2 * k),
    poisson = relative(y, mu) - (y - mu),
    binomial = k * (relative(y, mu) + relative(1 - y, 1 - mu)),
    negbin = relative(y, mu) - relative(y + k, mu + k),
    gamma = k * ((y - mu) / mu - log(y / mu)),
    tweedie = {
      p <- attr(k, "power")
      (y^(2 - p) / ((1 - p) * (2 - p)) - y * mu^(1 - p) / (1 - p) + mu^(2 - p) / (2 - p)) / c(k)
    },
    beta = stats::dbeta(y, y * k, (1 - y) * k, log = TRUE) -
      stats::dbeta(y, mu * k, (1 - mu) * k, log = TRUE)
  )
}
