test_that("the coal models have their reference evidence and errors", {
  changes <- list(
    flat = beta_prior(1, 1), few = beta_prior(1, 10), many = beta_prior(10, 1), dglm = 1
  )
  fits <- lapply(changes, function(change) {
    prior <- published_prior(change)
    dglmppm(disasters ~ 1, coal_disasters, poisson(), prior = prior, seed = 1)
  })
  table <- compare_models(fits)
  expect_identical(table$model, names(changes))
  expect_near(table$log_evidence, c(-178.39, -178.73, -178.60, -178.664), 0.1)
  expect_near(table$prob, c(0.31, 0.22, 0.25, 0.23), 0.025)
  expect_near(table$mae, c(1.090, 1.090, 1.092, 1.092), 0.01)
  expect_near(table$mse, c(1.916, 1.900, 1.932, 1.935), 0.02)
  in_sample <- one_step(fits$few, type = "in_sample")$mean
  expect_near(mean(abs(coal_disasters$disasters - in_sample)), 1.038, 0.01)
})

test_that("fits of different data are not compared", {
  one <- quick(step_counts, family = poisson())
  other <- quick(rev(step_counts), family = poisson())
  expect_refusal(compare_models(one, other), "`one`, `other` are fits of different data")
  expect_refusal(compare_models(one, 3), "`model_2` must come from")
  expect_warning(compare_models(one, quick(step_counts), particles = 200), "densities")
})

test_that("chains move between drift and many steps as the two evidences say", {
  set.seed(2)
  y <- rep(cumsum(rep(c(1.4, 1.4, -1.4), length.out = 8)), each = 12) + rnorm(96, 0, 0.7)
  fit <- function(drift_sd) {
    dglmppm(y, seed = 1, prior = dglmppm_prior(
      drift_sd = drift_sd, lean = 0, outliers = 0, autocorrelation = 0, variance_change = 0
    ))
  }
  both <- fit(NULL)
  flat <- posterior_draws(both, "parts")$`drift_sd[(Intercept)]` == 0
  drifting <- both$draws[, "drift"] < 0.9
  expect_near(tapply(drifting, as.data.frame(both)$.chain, mean), 0.5, 0.42)
  # Half of the prior has no drift.
  expected <- exp(log_evidence(fit(0), 8000) - log_evidence(both, 8000)) / 2
  expect_near(mean(flat), expected, 0.09)
})
