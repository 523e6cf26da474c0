test_that("forecasts without breaks have their closed forms", {
  fit <- quick(step_counts, family = poisson(), prior = published_prior(0))
  size <- 0.1 + sum(step_counts)
  mu <- size / (16 + exp(-1) / 10)
  forecast <- predict(fit, 3, level = 0.9, paths = 1e5)
  expect_named(forecast, c("time", "mean", "median", "lower", "upper"))
  expect_equal(forecast$mean, rep(mu, 3))
  expect_equal(forecast$upper, rep(qnbinom(0.95, size, mu = mu), 3))
  paths <- simulate(fit, 20000, seed = 1, h = 2)
  expect_near(cov(unlist(paths[1, ]), unlist(paths[2, ])), mu^2 / size, 0.3)
})

test_that("future breaks widen a forecast by the model's variance", {
  fit <- quick(step_counts, prior = published_prior(0.3, discount = 0.05, dispersion = 2))
  variance <- states(fit, "filtered")$sd[16]^2
  draws <- function(...) unlist(simulate(fit, 50000, seed = 1, h = 1, ...))
  expect_near(var(draws(future_breaks = FALSE)) / (2 + variance), 1, 0.03)
  within <- sapply(split(posterior_draws(fit, "changes")[-(1:3)], 1:400), function(z) {
    kalman(step_counts, matrix(1, 16), 1, 10, 2, kept = 0.05^c(0, unlist(z)))("v")[16]
  })
  expect_near(var(draws()) / (2 + variance + 0.3 * 19 * mean(within)), 1, 0.05)
})

test_that("future trials are needed and used", {
  data <- data.frame(yes = step_counts, n = 30)
  fit <- quick(cbind(yes, n - yes) ~ 1, data, binomial())
  expect_refusal(predict(fit, 2), "number of trials")
  forecast <- predict(fit, newdata = data.frame(n = c(10, 1000)))
  expect_near(forecast$mean / c(10, 1000), 0.5, 0.05)
  expect_equal(predict(fit, newdata = data.frame(trials = c(10, 1000))), forecast)
  data$no <- 30 - data$yes
  fit <- quick(cbind(yes, no) ~ 1, data, binomial())
  expect_refusal(predict(fit, newdata = data.frame(no = 3)), "number of trials")
})

test_that("bad future rows are refused", {
  data <- data.frame(y = step_counts, x = cos(1:16), year = 2001:2016)
  fit <- quick(y ~ x, data, poisson(), time = year)
  expect_refusal(predict(fit, 2), "values of `x`")
  expect_refusal(predict(fit, 3, data.frame(x = 1:2)), "each of the 3 steps")
  expect_refusal(predict(fit, newdata = data.frame(x = c(1, NA))), "row 2 is NA")
  expect_refusal(predict(fit, newdata = data.frame(x = "1")), "`x` was numeric")
  expect_refusal(predict(fit, newdata = data[16, ]), "after 2016")
  x <- cos(1:20)
  expect_refusal(predict(quick(step_counts ~ x[1:16]), 16), "cannot take new values")
  expect_refusal(predict(fit, n.ahead = 2), "`n.ahead`")
})

test_that("a transformed response can be forecast on its own scale", {
  fit <- quick(log(Nile) ~ 1)
  logs <- predict(fit, 3)
  original <- predict(fit, 3, scale = "original")
  expect_equal(
    original[c("median", "lower", "upper")], exp(logs[c("median", "lower", "upper")]),
    ignore_attr = TRUE
  )
  expect_true(all(original$mean > original$median & original$mean < 1.05 * original$median))
  expect_equal(attr(original, "past")$y, as.numeric(Nile))
  root <- quick(sqrt(Nile) ~ 1)
  expect_equal(
    simulate(root, 2, 1, 3, scale = "original"), simulate(root, 2, 1, 3)^2, ignore_attr = TRUE
  )
})

test_that("forecasts allow for outliers like those seen", {
  set.seed(1)
  y <- rnorm(300) + (runif(300) < 0.08) * sample(c(-10, 10), 300, TRUE)
  paths <- unlist(simulate(quick(y), 20000, seed = 1, h = 1))
  expect_near(mean(abs(paths) > 5), 0.05, 0.025)
})
