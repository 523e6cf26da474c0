test_that("Normal states match an independent Kalman smoother", {
  set.seed(1)
  data <- data.frame(x = rnorm(30))
  data$y <- replace(1:30 / 5 + data$x + 3 * (1:30 > 12) + rnorm(30), 20, NA)
  fit <- quick(y ~ trend() + x + season(5, 1), data, breaks = 12, prior = dglmppm_prior(
    0, discount = 0.1, drift = 0.95, dispersion = 0.8, m0 = 0, C0 = 4
  ))
  angle <- 2 * pi * (0:29) / 5
  x <- cbind(1, 0, data$x, cos(angle), sin(angle))
  g <- replace(diag(5), 6, 1)
  expected <- kalman(
    data$y, x, numeric(5), diag(4, 5), 0.8, g, 0.95 * ifelse(1:30 == 13, 0.1, 1)
  )
  smoothed <- states(fit)
  expect_near(smoothed$mean, c(expected("s")), 1e-8)
  expect_near(smoothed$sd^2, c(expected("sv", diag)), 1e-8)
  expect_near(smoothed$upper, smoothed$mean + qnorm(0.975) * smoothed$sd, 1e-5)
  expect_near(states(fit, "filtered")$mean, c(expected("m")), 1e-8)
  expect_near(fitted(fit), rowSums(x * expected("s")), 1e-8)
  expect_near(coef(fit), expected("m")[30, ], 1e-8)
  expect_equal(residuals(fit, pearson = TRUE), (data$y - fitted(fit)) / sqrt(0.8))
  forecasts <- one_step(fit)
  expect_near(forecasts$mean, c(expected("f")), 1e-8)
  expect_equal(
    forecasts$log_score, dnorm(data$y, c(expected("f")), sqrt(c(expected("q"))), log = TRUE)
  )
})

test_that("a Poisson band is the conjugate posterior's", {
  fit <- quick(c(1, 0, 2), family = poisson(), prior = published_prior(0))
  band <- fitted(fit, interval = TRUE, level = 0.9)[1, ]
  expected <- qgamma(c(0.05, 0.95), 3.1, 3 + exp(-1) / 10)
  expect_near(c(band$lower, band$upper), expected, 1e-5)
  expect_equal(residuals(fit, interval = TRUE, level = 0.9)$lower[1], 1 - band$upper)
})

test_that("the additive model with known parameters is a Kalman smoother", {
  set.seed(1)
  y <- cumsum(rnorm(40, 0, 0.5)) + rnorm(40)
  fit <- quick(y, prior = dglmppm_prior(
    0, dispersion = 1, m0 = 0, C0 = 4, drift_sd = 0.5, outliers = 0, autocorrelation = 0
  ))
  local_level <- list(
    T = matrix(1), Z = 1, h = 1, V = matrix(0.25), a = 0, P = matrix(0), Pn = matrix(4)
  )
  expected <- KalmanSmooth(y, local_level)
  expect_near(states(fit)$mean, c(expected$smooth), 1e-8)
  expect_near(states(fit)$sd^2, c(expected$var), 1e-8)
  expect_near(states(fit, "filtered")$mean, c(KalmanRun(y, local_level)$states), 1e-8)
  covariance <- 4 + 0.25 * (outer(1:40, 1:40, pmin) - 1) + diag(40)
  exact <- -drop(determinant(2 * pi * covariance)$modulus + y %*% solve(covariance, y)) / 2
  expect_near(
    c(log_evidence(fit), sum(one_step(fit)$log_score), fit$draws[1, "log_lik"]), exact, 1e-7
  )
})
