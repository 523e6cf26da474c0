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
  )
)

log_rate <- function(total, offset) {
  log(total) - max(offset) - log(sum(exp(offset - max(offset))))
}

family_name <- function(family) {
  if (is.function(family)) {
    family <- with_context("`family` is not a family function", family())
  }
  is_object <- inherits(family, "family")
  name <- if (is_object) family$family else family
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
    gamma = mu^2 / k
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
    gamma = k * ((y - mu) / mu - log(y / mu))
  )
}
