# A Poisson or binomial fit absorbs extra noise as breaks and drift, so its own
# residuals look fine. Residuals from a running median of its coefficients do
# not, while the median still follows real steps.
warn_overdispersed <- function(fit) {
  model <- fit$model
  if (model_kind(model$prior)$is_overdispersed(model$prior)) {
    return(warn_not_poisson(fit))
  }
  series <- as_totals(model$series, model$family)
  checked <- model$family == "poisson" ||
    (model$family == "binomial" && any(model$series$trials > 1, na.rm = TRUE))
  seen <- which(!is.na(observed_mean(series)))
  if (!checked || length(seen) < 15) return(invisible())
  path <- state_summary(fit, draws = 20)$coefficients$mean[seen, , drop = FALSE]
  slope <- column_kinds(model$design) == "slope"
  path <- apply(path, 2, stats::runmed, k = 9, endrule = "constant")
  eta <- rowSums((path * series$x[seen, , drop = FALSE])[, !slope, drop = FALSE])
  mu <- inverse_link(model$family, eta + (series$offset[seen] %||% 0))
  variance <- response_variance(model$family, mu, series$trials[seen])
  # The floor keeps one event among zeros from counting as a huge residual.
  floor <- 0.5 / (series$trials[seen] %||% 1)^2
  ratio <- noise_ratio((observed_mean(series)[seen] - mu) / sqrt(pmax(variance, floor)))
  if (ratio > max(1.5, 1 + 6 / sqrt(length(seen)))) {
    warn(
      "The data show overdispersion, about %.1f times the %s variance, %s. %s.",
      ratio, families[[model$family]]$label, "which can pass for changes",
      if (model$family == "poisson") {
        "Use family = \"negbin\""
      } else {
        paste(
          "Model the successes with family = \"negbin\" and",
          "offset(log(trials)), or their log odds with gaussian()"
        )
      },
      class = "dglmppm_overdispersion"
    )
  }
}

# The additive model takes overdispersion up. Counts that are mostly that are
# still no Poisson series, and their residuals and dispersion would mislead.
warn_not_poisson <- function(fit) {
  if (fit$model$family != "poisson") return(invisible())
  typical <- stats::median(as_totals(fit$model$series, "poisson")$y, na.rm = TRUE)
  ratio <- 1 + typical * stats::quantile(fit$draws[, "dispersion"], c(0.025, 0.5))
  if (ratio[1] > 3) {
    warn(
      "The data show overdispersion, about %.1f times the Poisson variance. %s %s",
      ratio[2], "The fit allows for it as extra noise,",
      "but family = \"negbin\" models such counts directly.",
      class = "dglmppm_overdispersion"
    )
  }
}

# Two estimates of the noise variance: a trimmed one that ignores outliers, and
# one from successive differences that ignores a wandering level.
noise_ratio <- function(residuals) {
  squares <- sort(residuals^2)
  trimmed <- utils::head(squares, -ceiling(length(squares) / 50))
  steps <- diff(residuals)
  min(mean(trimmed), -mean(steps[-1] * steps[-length(steps)]))
}
