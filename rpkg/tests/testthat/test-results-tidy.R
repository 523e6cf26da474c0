skip_if_not_installed("generics")

fit <- dglmppm(Nile, seed = 1)

test_that("tidy, glance and augment report the fit", {
  tidied <- generics::tidy(fit)
  expect_equal(tidied$estimate, unname(colMeans(as.data.frame(fit)[tidied$term])))
  expect_equal(generics::tidy(fit, "coefficients")$estimate, unname(coef(fit)))
  expect_identical(generics::tidy(fit, "changes"), change_points(fit))
  expect_identical(
    generics::glance(fit)[c("nobs", "changes", "converged")],
    data.frame(nobs = 100L, changes = 1L, converged = TRUE)
  )
  augmented <- generics::augment(fit)
  expect_equal(augmented$.fitted + augmented$.resid, as.numeric(Nile))
  expect_equal(augmented$time[which.max(augmented$.change_prob)], 1898)
})

test_that("augment() forecasts new rows, as in broom", {
  skip_if_not_installed("generics")
  data <- data.frame(yes = step_counts, n = 30, year = 2001:2016)
  fit <- quick(cbind(yes, n - yes) ~ 1, data[1:14, ], binomial(), time = year)
  added <- expect_silent(generics::augment(fit, newdata = data[15:16, ]))
  expect_named(added, c(names(data), ".fitted", ".lower", ".upper", ".resid"))
  expect_equal(added$.fitted, predict(fit, newdata = data[15:16, ])$mean / 30)
  expect_equal(added$.resid, step_counts[15:16] / 30 - added$.fitted)
  expect_null(generics::augment(fit, newdata = data[15, -1])$.resid)
})
