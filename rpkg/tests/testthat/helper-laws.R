# A plain regression: nothing breaks, drifts or lingers.
still_prior <- function(...) {
  dglmppm_prior(change = 0, drift = 1, outliers = 0, autocorrelation = 0, ...)
}

# Each row's log density under a known predictor.
log_scores <- function(y, family, eta, ...) {
  fit <- quick(y, family = family, iter = 1, prior = still_prior(m0 = eta, C0 = 1e-10, ...))
  one_step(fit, particles = 100)$log_score
}

expect_like_fit <- function(fit, estimates, errors) {
  table <- coef(fit, interval = TRUE)
  expect_near(table$mean, estimates, 0.4 * errors)
  expect_near(table$sd / errors, 1, 0.25)
}

# Every use of a fit works, and says that the mean response is near `mean` and within `range`.
expect_every_use <- function(formula, data, family, mean, range) {
  expect_mean <- function(values) expect_near(base::mean(values, na.rm = TRUE), mean, 0.35 * mean)
  past <- data[1:60, ]
  later <- data[-(1:60), ]
  fit <- quick(formula, past, family, iter = 60)
  expect_mean(fitted(fit))
  expect_mean(predict(fit, newdata = later, paths = 200)$mean)
  expect_mean(one_step(fit, particles = 100)$mean[40:60])
  expect_near(sd(residuals(fit, "pearson"), na.rm = TRUE), 1, 0.5)
  simulated <- unlist(simulate(fit, 20, seed = 1, newdata = later))
  expect_true(all(simulated >= range[1] & simulated <= range[2]))
  state <- advance(dglmppm_online(formula, past, family, particles = 200, seed = 1), later)
  expect_mean(predict(state, newdata = later, paths = 200)$mean)
  effect <- without_convergence(
    intervention_effect(formula, data, family, after = 60, iter = 60, chains = 2, seed = 1)
  )
  expect_near(mean(as.data.frame(effect)$ratio > 1), 0.5, 0.49)
}

# Rows with a covariate, an offset, and a response that `draw` makes from their linear predictor.
law_rows <- function(draw, n = 80) {
  rows <- data.frame(x = rnorm(n), shift = runif(n, -0.1, 0.1))
  rows$y <- replace(draw(0.3 * rows$x + rows$shift), 7, NA)
  rows
}
