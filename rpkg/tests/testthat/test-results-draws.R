fit <- dglmppm(
  step_counts, family = poisson(), chains = 3, iter = 10000, warmup = 300,
  thin = 20, seed = 1
)

test_that("draws have the documented columns", {
  expect_named(as.data.frame(fit), c(
    ".chain", ".iteration", ".draw", "blocks", "log_lik", "discount", "drift",
    "change_rate"
  ))
  changes <- posterior_draws(fit, "changes")
  expect_equal(unname(colMeans(changes[-(1:3)])), change_probs(fit)$prob)
  expect_equal(rowSums(changes[-(1:3)]) + 1, as.data.frame(fit)$blocks)
  expect_equal(
    posterior_draws(fit, "changes", thin = 7)[-(1:3)],
    changes[changes$.iteration %% 7 == 0, -(1:3)], ignore_attr = TRUE
  )
  paths <- posterior_draws(fit, "states")[-(1:3)]
  expect_near(colMeans(paths), states(fit)$mean, 5 * states(fit)$sd / sqrt(1500))
  blocks <- relevance(fit)
  expect_equal(sum(blocks$prob[blocks$start <= 5 & blocks$end >= 5]), 1)
})

test_that("coda's tools work with their defaults", {
  chains <- coda::as.mcmc.list(fit)
  expect_equal(coda::mcpar(chains[[3]]), c(320, 10300, 20))
  expect_lt(max(coda::gelman.diag(chains)$psrf[, 1]), 1.1)
  expect_gt(min(coda::effectiveSize(chains)), 400)
  expect_finite(coda::geweke.diag(chains)[[1]]$z)
  expect_length(coda::HPDinterval(chains), 3)
  expect_identical(nrow(coda::as.mcmc(fit)), 1500L)
  withr::local_pdf(NULL)
  expect_silent(plot(chains))
})

test_that("constant columns stay out of coda's way", {
  dglm <- quick(step_counts, family = poisson(), prior = published_prior(1))
  expect_identical(coda::varnames(coda::as.mcmc.list(dglm)), c("log_lik", "discount"))
  expect_identical(coda::nvar(coda::as.mcmc.list(dglm, keep_constant = TRUE)), 3L)
  expect_identical(nrow(change_points(dglm)), 0L)
})

test_that("posterior and bayesplot take a fit", {
  skip_if_not_installed("bayesplot")
  expect_identical(dim(posterior::as_draws_array(fit)), c(500L, 3L, 5L))
  expect_identical(posterior::ndraws(posterior::as_draws_matrix(fit)), 1500L)
  expect_equal(
    as.numeric(posterior::summarise_draws(fit)$mean), summary(fit)$parameters$mean
  )
  expect_s3_class(bayesplot::mcmc_trace(posterior::as_draws(fit)), "ggplot")
})
