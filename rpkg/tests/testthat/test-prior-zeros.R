lots <- function(share, size) {
  n <- length(share * size)
  rbinom(n, 1, share) * rpois(n, size)
}

test_that("the zero-inflated density is the mixture's", {
  y <- c(0, 3, 0, 9)
  expect_near(
    log_scores(y, "poisson", 1, zeros = 0.3, overdispersion = 0),
    log(0.3 * (y == 0) + 0.7 * dpois(y, exp(1))), 1e-4
  )
})

test_that("with no breaks or drift, coefficients are those of a zero-inflated regression", {
  withr::local_seed(1)
  x <- rnorm(300)
  y <- lots(0.6, exp(1 + 0.5 * x))
  best <- optim(c(1, 0, 0), hessian = TRUE, function(p) {
    -sum(log(plogis(p[3]) * (y == 0) + plogis(-p[3]) * dpois(y, exp(p[1] + p[2] * x))))
  })
  fit <- quick(y ~ x, family = poisson(), prior = still_prior(overdispersion = 0))
  expect_like_fit(fit, best$par[1:2], sqrt(diag(solve(best$hessian)))[1:2])
  expect_near(mean(posterior_draws(fit, "parts")$zeros), plogis(best$par[3]), 0.02)
})

test_that("orders in lots are no outliers, and are forecast at their mean", {
  withr::local_seed(1)
  y <- lots(rep(0.1, 200), 50)
  fit <- quick(y, family = poisson())
  expect_identical(nrow(outliers(fit)) + nrow(change_points(fit)), 0L)
  ahead <- predict(fit, 1, paths = 2000)
  expect_near(ahead$mean, mean(y), 0.3 * mean(y))
  expect_gt(ahead$upper, 45)
})

test_that("print says whether counts became rarer or smaller", {
  withr::local_seed(1)
  rarer <- quick(lots(rep(c(0.8, 0.2), each = 80), 20), family = poisson())
  expect_identical(change_points(rarer)$kind, "zeros")
  expect_near(change_points(rarer)$size, -12, 3)
  expect_output(print(rarer), "counts became rarer")
  smaller <- quick(lots(0.5, rep(c(30, 8), each = 80)), family = "negbin")
  expect_output(print(smaller), "counts became smaller")
})

test_that("the share is off for ordinary counts, and can be fixed", {
  withr::local_seed(1)
  y <- rpois(200, 2)
  expect_lt(mean(posterior_draws(quick(y, family = poisson()), "parts")$zeros), 0.02)
  expect_null(quick(y + 1, family = poisson(), iter = 1)$model$prior$parts$zeros)
  fixed <- quick(lots(rep(0.5, 60), 40), family = poisson(), prior = dglmppm_prior(zeros = 0.75))
  expect_near(mean(fitted(fixed)), 10, 1)
  expect_refusal(dglmppm(y, prior = dglmppm_prior(zeros = 0.5)), "`zeros` is for the Poisson")
  expect_refusal(published_prior(zeros = 0.5), "`zeros` belongs to the additive model")
})

test_that("a long run of zeros is one block", {
  withr::local_seed(1)
  fit <- quick(c(rep(0, 500), rpois(30, 25)), family = poisson())
  expect_identical(change_points(fit, min_prob = 0.2)$index, 500L)
  expect_identical(sum(fit$change_prob[1:490]), 0)
  expect_near(log10(fitted(fit)[250]), -3.5, 1.5)
})

test_that("a last zero is in doubt, on any seed", {
  withr::local_seed(1)
  y <- c(rpois(99, 200), 0)
  for (seed in 1:2) {
    fit <- quick(y ~ trend(), family = poisson(), iter = 500, seed = seed)
    expect_identical(outliers(fit)$index, 100L)
    expect_gt(predict(fit, 1, paths = 500)$mean, 140)
  }
})

test_that("zeros that the season explains are not structural", {
  withr::local_seed(1)
  y <- c(rpois(70, 30), rpois(70, 210) * (1:70 %% 7 == 0))
  ahead <- predict(quick(y ~ season(7), family = poisson()), 7, paths = 500)
  expect_near(ahead$mean, c(rep(0, 6), 210), 25)
})

test_that("inflated counts work in every use", {
  withr::local_seed(1)
  rows <- law_rows(function(eta) lots(0.7, 20 * exp(eta)))
  expect_every_use(y ~ x + season(4) + offset(shift), rows, "negbin", 14.5, c(0, Inf))
})
