set.seed(1)
data <- data.frame(x = rnorm(60), f = rep(c("a", "b", "a", "c"), each = 15))
data$y <- rpois(60, exp(2 + 0.3 * data$x + (1:60 > 40)))

test_that("a missing covariate matters only where there is a response", {
  data$x[7] <- NA
  expect_refusal(dglmppm(y ~ x, data), "`x` must be known.*row 7 is NA")
  expect_refusal(dglmppm(y ~ offset(x), data), "offset.*row 7")
  expect_refusal(dglmppm(y ~ offset(log(y * 0)), data), "row 1 is -Inf")
  data$y[7] <- NA
  fit <- quick(y ~ x, data, poisson())
  expect_identical(which(is.na(fitted(fit))), 7L)
  expect_finite(states(fit))
})

test_that("absent levels, aliased columns and unseen levels are handled", {
  fit <- quick(y ~ x + f, data, poisson())
  expect_finite(states(fit))
  expect_refusal(predict(fit, newdata = data.frame(x = 0, f = "z")), "`f`.*\"z\"")
  data <- transform(data, twice = 2 * x + 1, one = 5, only = "u")
  expect_warning(
    aliased <- quick(y ~ x + twice + one + only + f, data, poisson()),
    "Dropped `twice`, `one`, `only`"
  )
  expect_same_fit(aliased, fit)
  expect_equal(predict(aliased, newdata = data[1, ]), predict(fit, newdata = data[1, ]))
  data$text <- format(data$x, decimal.mark = ",")
  expect_refusal(dglmppm(y ~ text, data), "`text` must be numeric")
})

test_that("a jump in exposure alone is no change", {
  e <- rep(c(10, 100), each = 30)
  y <- rpois(60, e)
  fit <- quick(y ~ offset(log(e)), family = poisson())
  expect_identical(nrow(change_points(fit)), 0L)
  expect_refusal(predict(fit, 2), "values of `e`")
  expect_near(predict(fit, newdata = data.frame(e = c(1, 1000)))$mean / c(1, 1000), 1, 0.1)
})

test_that("default priors do not depend on units", {
  probs <- function(formula, family) change_probs(quick(formula, data, family))$prob
  normal <- probs(y ~ x, "gaussian")
  gamma <- probs(y + 1 ~ x, "gamma")
  for (unit in c(1e-4, 1e4)) {
    expect_equal(probs(unit * y + 1e3 ~ I(x / unit + 1e3), "gaussian"), normal, tolerance = 0.01)
    expect_equal(probs(unit * (y + 1) ~ I(unit * (x - 40)), "gamma"), gamma, tolerance = 0.01)
  }
})

test_that("later rows reuse what the formula learned", {
  power <- 2
  exact <- data.frame(x = 1:30, y = (1:30 - 10)^2 + c(-0.01, 0.01))
  for (formula in list(y ~ poly(x, power), y ~ 0 + I(x^0) + x + I(x^power))) {
    fit <- quick(formula, exact, prior = dglmppm_prior(0, drift = 1))
    expect_near(predict(fit, newdata = data.frame(x = 31:32))$mean, c(441, 484), 0.1)
  }
})
