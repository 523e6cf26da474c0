draw_amounts <- function(mean) rgamma(length(mean), 2 * rpois(length(mean), mean / 4), 0.5)

test_that("the Tweedie density is mgcv's", {
  skip_if_not_installed("mgcv")
  y <- c(0, 0.01, 2, 7, 40)
  for (law in list(c(1.5, 2), c(1.1, 0.5), c(1.9, 3), c(1.3, 0.1))) {
    expect_near(
      log_scores(y, "tweedie", 1.5, power = law[1], dispersion = law[2]),
      mgcv::ldTweedie(y, rep(exp(1.5), 5), p = law[1], phi = law[2])[, 1], 1e-3
    )
  }
})

test_that("the beta density is dbeta()'s", {
  y <- c(1e-6, 0.2, 0.5, 0.999)
  for (precision in c(0.8, 40)) {
    expect_near(
      log_scores(y, "beta", -1, dispersion = precision),
      dbeta(y, precision * plogis(-1), precision * plogis(1), log = TRUE), 1e-4
    )
  }
})

test_that("with no breaks or drift, coefficients are gam()'s", {
  skip_if_not_installed("mgcv")
  withr::local_seed(1)
  withr::local_package("mgcv")
  x <- rnorm(300)
  responses <- list(
    tweedie = draw_amounts(3 * exp(0.4 * x)),
    beta = rbeta(300, 8 * plogis(0.4 * x - 1), 8 * plogis(1 - 0.4 * x))
  )
  for (family in names(responses)) {
    y <- responses[[family]]
    peer <- mgcv::gam(y ~ x, if (family == "beta") mgcv::betar() else mgcv::tw(), method = "REML")
    fit <- quick(y ~ x, family = family, prior = still_prior())
    expect_like_fit(fit, coef(peer), sqrt(diag(vcov(peer))))
    dispersion <- if (family == "beta") peer$family$getTheta(TRUE) else peer$scale
    expect_near(mean(fit$draws[, "dispersion"]) / dispersion, 1, 0.1)
  }
})

test_that("rain is forecast at its mean, in any unit", {
  withr::local_seed(1)
  rain <- rbinom(200, 1, 0.5) * rgamma(200, 0.7, 0.14)
  for (unit in c(1, 1e6)) {
    fit <- quick(rain * unit, family = "tweedie", iter = 100)
    expect_identical(nrow(change_points(fit)), 0L)
    ahead <- predict(fit, 1, paths = 1000)
    expect_near(ahead$mean / unit, mean(rain), 0.25 * mean(rain))
    expect_identical(ahead$lower, 0)
  }
})

test_that("amounts and shares work in every use", {
  withr::local_seed(1)
  formula <- y ~ trend() + x + offset(shift)
  amounts <- law_rows(function(eta) draw_amounts(10 * exp(eta)))
  expect_every_use(formula, amounts, "tweedie", 10.5, c(0, Inf))
  shares <- law_rows(function(eta) rbeta(80, 30 * plogis(eta - 1), 30 * plogis(1 - eta)))
  expect_every_use(formula, shares, "beta", 0.27, c(0, 1))
})

test_that("a response outside their range is refused by row, and so is the discount model", {
  expect_refusal(dglmppm(c(1, 0, -2), family = "tweedie"), "not be negative.*row 3")
  expect_refusal(dglmppm(c(0.2, 35, 0.4), family = "beta"), "not percentages.*row 2")
  expect_refusal(dglmppm(c(0.2, 0.3, 1), family = "beta"), "row 3.*binomial")
  expect_refusal(dglmppm(c(1, 0, 2), family = "gamma"), "tweedie.*row 2")
  expect_refusal(
    dglmppm(c(0.2, 0.3), family = "beta", prior = published_prior()), "cannot fit the beta family"
  )
})
