skip_if_not_installed("survival")

below <- function(y, limit) survival::Surv(pmax(y, limit), y > limit, type = "left")

test_that("a censored row scores the probability of its interval", {
  y <- survival::Surv(c(NA, 2, 1, 4), c(1, 2, 3, NA), type = "interval2")
  expected <- function(cdf, density) log(c(cdf(1), density(2), cdf(3) - cdf(1), 1 - cdf(4)))
  expect_near(
    log_scores(y, "gaussian", 2, dispersion = 2.25),
    expected(function(x) pnorm(x, 2, 1.5), function(x) dnorm(x, 2, 1.5)), 1e-4
  )
  expect_near(
    log_scores(y, "gamma", log(2), dispersion = 3),
    expected(function(x) pgamma(x, 3, 1.5), function(x) dgamma(x, 3, 1.5)), 1e-4
  )
})

test_that("with no breaks or drift, coefficients are survreg()'s", {
  withr::local_seed(1)
  x <- rnorm(200)
  y <- below(1 + x + rnorm(200), 1)
  peer <- survival::survreg(y ~ x, dist = "gaussian")
  expect_like_fit(quick(y ~ x, prior = still_prior()), coef(peer), sqrt(diag(vcov(peer)))[1:2])
  time <- rexp(200, exp(-0.5 * x))
  y <- survival::Surv(pmin(time, 1), time < 1)
  peer <- survival::survreg(y ~ x, dist = "exponential")
  fit <- quick(y ~ x, family = "gamma", prior = still_prior(dispersion = 1), iter = 100)
  expect_like_fit(fit, coef(peer), sqrt(diag(vcov(peer))))
})

test_that("a lowered detection limit is no change, and results are of the uncensored quantity", {
  withr::local_seed(1)
  y <- below(rnorm(160, 10, 2), rep(c(11, 7), each = 80))
  fit <- quick(y)
  expect_identical(nrow(change_points(fit)), 0L)
  expect_near(fitted(fit), 10, 0.7)
  expect_lt(predict(fit, 1, paths = 1000)$lower, 7)
  expect_identical(plot_data(fit, 0.95)$band$shape == 6, unclass(y)[, "status"] == 0)
})

test_that("censored responses work in every use", {
  withr::local_seed(1)
  formula <- survival::Surv(pmax(y, 9), y > 9, type = "left") ~ x + offset(shift)
  rows <- law_rows(function(eta) rnorm(80, 10 + eta, 2))
  expect_every_use(formula, rows, "gaussian", 10, c(-Inf, Inf))
  rows <- law_rows(function(eta) rgamma(80, 8, 8 / (12 * exp(eta))))
  expect_every_use(formula, rows, "gamma", 12.5, c(0, Inf))
})

test_that("an undeclared floor or ceiling is named, and fitted as censored", {
  ozone <- log(pmax(airquality$Ozone, 25))
  expect_message(fit <- quick(ozone), "floor: 43%.*Surv\\(y, y > min\\(y\\), type = \"left\"\\)")
  # Ozone rises for the summer and falls after it, but the floor adds no change of its own.
  expect_true(all(change_points(fit)$index %in% c(45:62, 125:140)))
  expect_gt(sqrt(mean(fit$draws[, "dispersion"])), 0.4)
  expect_gte(min(simulate(fit, 50, seed = 1, h = 2)), log(25))
  expect_message(quick(-ozone, iter = 1), "ceiling")
  withr::local_seed(1)
  expect_message(quick(rbinom(100, 1, 0.5) * rexp(100), iter = 1), "family = \"tweedie\"")
})

test_that("rounding, small counts and a flat stretch are no floor", {
  withr::local_seed(1)
  for (y in list(round(rnorm(500, 0, 3)), rpois(500, 1), c(rep(0, 50), rnorm(50, 9)))) {
    expect_null(find_limits(list(y = y), "gaussian"))
  }
})

test_that("what cannot be censored is refused", {
  y <- below(1:9, 3)
  expect_refusal(dglmppm(y, family = poisson()), "only the Normal and Gamma")
  expect_refusal(dglmppm(y, prior = published_prior()), "cannot fit a censored response")
  expect_refusal(dglmppm(survival::Surv(1:3, 2:4, c(1, 0, 1))), "not of type \"counting\"")
})
