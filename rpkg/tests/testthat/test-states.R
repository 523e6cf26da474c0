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
