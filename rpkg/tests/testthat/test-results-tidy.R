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
