test_that("later data cannot change an earlier row", {
  set.seed(1)
  prior <- dglmppm_prior(m0 = 0, C0 = 2, dispersion = lognormal_prior(1, 1))
  y <- rnbinom(40, size = 5, mu = 6)
  forecasts <- lapply(list(y, replace(y, 31:40, 90)), function(y) {
    one_step(quick(y ~ trend(), family = "negbin", prior = prior), particles = 300)
  })
  expect_identical(forecasts[[1]][1:30, ], forecasts[[2]][1:30, ])
  expect_identical(forecasts[[1]][31, 1:5], forecasts[[2]][31, 1:5])
  expect_gt(forecasts[[2]]$mean[40], 50)
})

test_that("log scores add up to the enumerated evidence", {
  y <- c(2, 0, 3, 1, 9, 12, 8, 11)
  prior <- published_prior(beta_prior(1, 3), discount = 0.2)
  fit <- quick(y, family = poisson(), prior = prior)
  expected <- enumerate_poisson(y, 0.2)$log_evidence
  expect_near(c(sum(one_step(fit)$log_score), log_evidence(fit)), expected, 1e-9)
  expect_gt(sum(one_step(fit, type = "in_sample")$log_score), expected)
})

test_that("under the default priors no forecast depends on later rows", {
  set.seed(1)
  for (family in c("gaussian", "poisson")) {
    y <- draw_response(family, numeric(24))
    from_past <- function(y) {
      one_step(suppressWarnings(quick(y, family = family, iter = 1)), particles = 200)
    }
    made <- from_past(y)
    expect_finite(made)
    expect_identical(from_past(replace(y, 19:24, 500))[1:18, ], made[1:18, ])
  }
})
