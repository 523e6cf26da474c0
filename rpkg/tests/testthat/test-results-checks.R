still <- function(...) {
  dglmppm_prior(change = 0, drift = 1, outliers = 0, autocorrelation = 0, ...)
}

test_that("with known parameters the pointwise density is that of a Normal given the others", {
  y <- c(Nile[1:12], NA)
  prior <- dglmppm_prior(
    change = 0, drift_sd = 40, outliers = 0, autocorrelation = 0.5, dispersion = 120^2, m0 = 1000,
    C0 = 300^2
  )
  steps <- 0:11
  precision <- solve(300^2 + 40^2 * outer(steps, steps, pmin) + 120^2 * toeplitz(0.5^steps))
  gaps <- precision %*% (y[1:12] - 1000) / diag(precision)
  expect_equal(
    pointwise_log_lik(quick(y, prior = prior, iter = 2))[1, ],
    dnorm(c(gaps), 0, 1 / sqrt(diag(precision)), log = TRUE)
  )
})

test_that("leaving a row out by weights agrees with fitting again without it", {
  skip_if_not_installed("loo")
  withr::local_seed(1)
  means <- rep(c(10, 22), each = 15)
  for (family in c("gaussian", "poisson")) {
    y <- replace(if (family == "poisson") rpois(30, means) else rnorm(30, means, 3), 7, 35)
    fit <- quick(y, family = family, iter = 2000)
    weighed <- suppressWarnings(loo::loo(fit))$pointwise[, "elpd_loo"]
    for (row in c(3, 7, 15, 16)) {
      model <- fit$model
      model$series$y[row] <- NA
      refit <- sample_model(model, c(check_run(2, 2000, 150, 1, "auto"), seed = 1), 2, FALSE)
      # The refit's replicates of that row are draws from the exact leave-one-out law.
      options <- list(value = "posterior", seed = 1)
      draws <- matrix(query_fit("row_draws", refit, options)$row_draws, 30)[row, ]
      share <- mean(abs(draws - y[row]) < 1.5)
      if (row == 7) {
        expect_lt(weighed[row], -5)
      } else {
        expect_near(weighed[row], log(share / 3), 0.15 + 4 / sqrt(share * 2000))
      }
    }
  }
})

test_that("loo prefers the model with the covariate", {
  skip_if_not_installed("loo")
  data <- withr::with_seed(1, data.frame(x = x <- rnorm(60), y = rpois(60, exp(2 + x / 2))))
  fits <- list(
    with = quick(y ~ x, data, poisson(), iter = 1000), without = quick(y ~ 1, data, poisson())
  )
  scores <- suppressWarnings(lapply(fits, loo::loo))
  expect_identical(rownames(loo::loo_compare(scores)), c("with", "without"))
  expect_lt(mean(scores$with$diagnostics$pareto_k > 0.7), 0.06)
  single <- suppressWarnings(loo::loo(pointwise_log_lik(fits$with)))
  expect_near(scores$with$estimates, single$estimates, 0.1)
  expect_near(scores$with$estimates[1], as.numeric(logLik(glm(y ~ x, poisson, data))) - 2, 2.5)
})

test_that("each family has calibrated residuals, replicates and densities", {
  withr::local_seed(1)
  eta <- rep(0:1, each = 60)
  for (family in c(all_families, "tweedie", "beta")) {
    y <- switch(family,
      tweedie = rgamma(120, 2 * rpois(120, 2 * exp(eta / 2)), 4 / exp(eta / 2)),
      beta = rbeta(120, 30 * plogis(eta), 30 * plogis(-eta)),
      draw_response(family, eta)
    )
    fit <- quick(y, family = family, iter = 100)
    expect_gt(ks.test(residuals(fit, "quantile"), "pnorm")$p.value, 0.01)
    observed <- fit$model$series$y
    draws <- predictive_draws(fit)
    expect_near(mean(draws[, 61:120]), mean(observed[61:120]), 0.3 * sd(observed))
    expect_near(median(apply(draws, 1, sd)) / sd(observed), 1, 0.15)
    expect_gt(IQR(rowMeans(predictive_draws(fit, "prior"))), 3 * IQR(rowMeans(draws)))
    expect_true(all(is.finite(pointwise_log_lik(fit, 20))))
  }
})

test_that("quantile residuals show a wrong model, and follow the data's rows", {
  y <- withr::with_seed(1, replace(c(arima.sim(list(ar = 0.8), 80)), 5, NA))
  wrong <- residuals(quick(y, prior = still()), "quantile")
  expect_identical(which(is.na(unname(wrong))), 5L)
  expect_gt(cor(wrong[-1], wrong[-80], use = "complete"), 0.5)
  right <- residuals(quick(y), "quantile")
  expect_lt(abs(cor(right[-1], right[-80], use = "complete")), 0.25)
})

test_that("prior draws follow a prior that is given", {
  fit <- quick(Nile[1:5], prior = still(m0 = 100, C0 = 9, dispersion = 16), iter = 2)
  draws <- predictive_draws(fit, "prior", 4000)
  expect_near(c(mean(draws), var(draws)[1, 1:2]), c(100, 25, 9), c(0.25, 2.5, 2))
})

test_that("the checks draw, and the discount model says what it lacks", {
  withr::local_pdf(NULL)
  classic <- quick(step_counts, family = poisson(), prior = published_prior())
  expect_silent(plot(classic, "checks", main = "Counts"))
  expect_refusal(pointwise_log_lik(classic), "needs the default model")
  expect_refusal(predictive_draws(classic), "discount model")
  skip_if_not_installed("bayesplot")
  expect_s3_class(bayesplot::pp_check(quick(Nile, iter = 20), "stat", stat = "sd"), "ggplot")
})

test_that("a stricter prior weakens a doubtful change and spares a plain one", {
  y <- withr::with_seed(3, rnorm(90, rep(c(0, 6, 6.9), each = 30)))
  table <- without_convergence(prior_sensitivity(quick(y, iter = 500), progress = FALSE))
  expect_identical(table$index[1], 30L)
  expect_gt(table$stricter[1], 0.95)
  expect_gt(table$looser[2], table$stricter[2] + 0.1)
  expect_refusal(prior_sensitivity(quick(y, prior = still(), iter = 2)), "change = 0")
})
