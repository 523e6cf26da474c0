test_that("the published prior is the paper's", {
  fit <- quick(step_counts, family = poisson(), prior = published_prior())
  expect_output(
    print(summary(fit)$prior),
    "change +~ Beta.1, 1.*discount ~ Beta.1, 1.*drift += 1.*m0 += 1.*C0 += 10"
  )
  expect_equal(summary(fit)$breaks["prior", "mean"], 7.5)
  expect_output(print(dglmppm_prior(drift = 0.9)), "default.*drift += 0.9")
})

test_that("bad priors are refused", {
  expect_refusal(beta_prior(0, 1), "`a`")
  expect_refusal(dglmppm_prior(discount = 0), "`discount`.*\\(0, 1\\]")
  expect_refusal(dglmppm_prior(dispersion = beta_prior(1, 1)), "lognormal_prior")
  expect_refusal(dglmppm_prior(C0 = matrix(c(1, 2, 2, 1), 2)), "semi-definite")
  expect_refusal(dglmppm_prior(m0 = NA), "`m0`")
  expect_refusal(dglmppm_prior(1, min_length = 2), "`min_length` must be 1")
  expect_refusal(dglmppm_prior(discount = 0.5, evolution = "independent"), "no effect")
  expect_refusal(published_prior(drfit = 1), "`drfit`")
  expect_refusal(dglmppm(Nile, prior = dglmppm_prior(m0 = 1:2)), "`m0` must be one")
  expect_refusal(dglmppm(Nile, prior = dglmppm_prior(min_length = 101)), "block of 100")
  expect_refusal(
    dglmppm(Nile, family = poisson, prior = dglmppm_prior(dispersion = 1)),
    "no `dispersion`"
  )
  expect_refusal(dglmppm(Nile, breaks = 28), "from 1871 to 1969, not 28")
})

test_that("the printed default prior is the one in use", {
  data <- data.frame(y = step_counts, x = 100 + cos(1:16))
  known <- function(...) {
    dglmppm_prior(0, drift = 1, dispersion = 4, outliers = 0, autocorrelation = 0, ...)
  }
  fit <- quick(y ~ x, data, prior = known())
  shown <- summary(fit)$prior
  again <- quick(y ~ x, data, prior = known(m0 = shown$m0, C0 = shown$C0))
  expect_equal(states(again), states(fit), tolerance = 1e-6)
  moved <- quick(y ~ x, data, prior = known(m0 = 1:2))
  expect_equal(unname(summary(moved)$prior$m0), 1:2)
})

test_that("min_length and known breaks hold in every draw", {
  for (sampler in c("auto", "gibbs")) {
    fit <- quick(
      Nile, prior = dglmppm_prior(beta_prior(1, 3), min_length = 6),
      breaks = 1950, sampler = sampler
    )
    blocks <- relevance(fit)
    expect_identical(min(blocks$end - blocks$start + 1L), 6L)
    expect_identical(change_probs(fit)$prob[80], 1)
    expect_true(1950 %in% change_points(fit)$time)
  }
})

test_that("a known G and W act at a break", {
  x <- cbind(1, cos(1:6))
  y <- c(1, 2, 0, 5, 7, 6)
  g <- matrix(c(0.5, 0, 0.3, 1), 2)
  w <- matrix(c(4, 1, 1, 2), 2)
  fit <- quick(y ~ x[, 2], breaks = 3, prior = dglmppm_prior(
    0, drift = 1, dispersion = 1, m0 = 0, C0 = 3, evolution = list(G = g, W = w)
  ))
  loadings <- rbind(cbind(x[1:3, ], 0, 0), cbind(x[4:6, ] %*% g, x[4:6, ]))
  prior <- rbind(cbind(diag(3, 2), 0, 0), cbind(0, 0, w))
  covariance <- loadings %*% prior %*% t(loadings) + diag(6)
  expected <- -(log(det(2 * pi * covariance)) + y %*% solve(covariance, y)) / 2
  expect_equal(as.data.frame(fit)$log_lik[1], drop(expected), tolerance = 1e-10)
})

test_that("the classic model is exact through the usual accessors", {
  y <- c(2, 0, 3, 1, 9, 12, 8, 11)
  expected <- enumerate_poisson(y, NULL)
  prior <- published_prior(beta_prior(1, 3), evolution = "independent")
  fit <- dglmppm(y, family = poisson(), prior = prior, seed = 1)
  expect_near(change_probs(fit)$prob, expected$prob, 1e-10)
  expect_near(log_evidence(fit), expected$log_evidence, 1e-10)
  blocks <- apply(cbind(0, expected$z), 1, cumsum)
  means <- apply(blocks, 2, function(block) {
    ave(y, block, FUN = function(y) (0.1 + sum(y)) / (exp(-1) / 10 + length(y)))
  })
  expect_near(fitted(fit), drop(means %*% expected$weight), 1e-9)
  halves <- expected$z[, 4] == 1 & rowSums(expected$z[, 1:3]) == 0
  expect_near(
    subset(relevance(fit), start == 1 & end == 4)$prob, sum(expected$weight[halves]), 1e-10
  )
  expect_output(print(fit), "Solved exactly")
  sampled <- quick(Nile, prior = dglmppm_prior(evolution = "independent"))
  expect_equal(change_points(sampled)$time, 1898)
})

test_that("whatever only the discount model has selects it", {
  evolution <- function(...) quick(step_counts, iter = 4, ...)$model$prior$evolution
  discounted <- list(
    published_prior(), dglmppm_prior(discount = 0.3), dglmppm_prior(drift = 0.9),
    dglmppm_prior(drift = beta_prior(9, 1)), dglmppm_prior(1),
    dglmppm_prior(evolution = "discount"), dglmppm_prior(moments = "first_order")
  )
  for (prior in discounted) expect_identical(evolution(prior = prior), "discount")
  expect_identical(evolution(sampler = "gibbs"), "discount")
  expect_identical(evolution(), "additive")
  expect_identical(evolution(prior = dglmppm_prior(drift = 1)), "additive")
  expect_refusal(dglmppm_prior(drift = 0.9, outliers = 0), "`outliers` belongs.*`drift`")
  expect_refusal(dglmppm_prior(drift = 0.9, evolution = "additive"), "discount model")
  expect_refusal(published_prior(jump_sd = 1), "`jump_sd` belongs")
  expect_refusal(evolution(prior = dglmppm_prior(lean = 0), sampler = "gibbs"), "gibbs")
})

test_that("each part of the additive model can be fixed or given a prior", {
  data <- data.frame(y = step_counts, x = cos(1:16))
  parts <- function(family, ...) {
    fit <- quick(y ~ trend() + x, data, family, prior = dglmppm_prior(...))
    posterior_draws(fit, "parts")[-(1:3)]
  }
  bare <- parts(
    "gaussian", drift = 1, outliers = 0, autocorrelation = 0, variance_change = 0,
    regularity = 0, jump_sd = 5
  )
  expect_named(bare, c("outlier_count", "fade", "slope_jump"))
  expect_true(all(bare$outlier_count == 0))
  given <- parts(
    "poisson", overdispersion = lognormal_prior(-5, 0.01), outliers = beta_prior(1e3, 1e5),
    drift_sd = list(level = lognormal_prior(-3, 0.01), slope = 0, x = 0)
  )
  expect_near(log(given$overdispersion), -5, 0.06)
  expect_near(log(given$`drift_sd[(Intercept)]`), -3, 0.06)
  expect_near(given$outliers, 0.01, 0.002)
  expect_false(any(c("drift_sd[x]", "drift_sd[trend()]") %in% names(given)))
  expect_refusal(parts("poisson", variance_change = 0.1), "Normal family")
  expect_refusal(parts("negbin", overdispersion = 0.1), "`dispersion` in place")
  expect_refusal(parts("gamma", drift_sd = list(z = 1)), "`drift_sd` names `z`")
  expect_refusal(dglmppm_prior(drift_sd = list(1)), "must name each term")
  expect_refusal(dglmppm_prior(drift = 1, drift_sd = 1), "not both")
  expect_refusal(dglmppm_prior(outliers = 2), "`outliers`.*0, 0.99")
})

test_that("the prior's own distribution of breaks is what the sampler sees without data", {
  fit <- dglmppm(c(0, rep(NA, 58), 0), prior = dglmppm_prior(
    m0 = 0, C0 = 1, dispersion = 1e4, jump_sd = 1e-3, outliers = 0, autocorrelation = 0
  ), seed = 1)
  breaks <- summary(fit)$breaks
  expect_near(breaks["posterior", "mean"], breaks["prior", "mean"], 0.4)
  expect_near(breaks["posterior", "prob_none"], breaks["prior", "prob_none"], 0.07)
})
