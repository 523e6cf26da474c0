test_that("coal_disasters counts boot's dates", {
  skip_if_not_installed("boot")
  years <- factor(floor(boot::coal$date), 1851:1962)
  expect_equal(coal_disasters$disasters, as.vector(table(years)))
})

test_that("both samplers give the reference posterior for coal", {
  cases <- list(
    list(beta_prior(1, 1), c(0.630, 55), c(0.003, 1)),
    list(beta_prior(1, 10), c(0.334, 16.4), c(0.003, 0.2)),
    list(beta_prior(10, 1), c(0.808, 101.4), c(0.003, 0.5)),
    list(1, c(0.825, 112), c(0.003, 1e-9))
  )
  for (case in cases) {
    for (sampler in c("auto", "gibbs")) {
      fit <- without_convergence(dglmppm(
        disasters ~ 1, coal_disasters, poisson(), time = year, seed = 1,
        prior = published_prior(case[[1]]), sampler = sampler, iter = 2000
      ))
      table <- summary(fit)$parameters[c("discount", "blocks"), ]
      error <- ifelse(table$sd > 0, table$sd / sqrt(table$ess), 0)
      expect_near(table$mean, case[[2]], 4 * error + case[[3]])
    }
  }
})

test_that("the shortest series give the enumerated posterior", {
  prior <- published_prior(beta_prior(1, 3), discount = 0.2)
  for (y in list(c(2, 9), c(2, 1, 9))) {
    fit <- dglmppm(y, family = poisson(), prior = prior, iter = 5000, seed = 1)
    expect_near(change_probs(fit)$prob, enumerate_poisson(y, 0.2)$prob, 0.02)
    expect_output(print(summary(quick(y))), "Parameters")
  }
  expect_refusal(dglmppm(numeric()), "from 2 to")
  expect_refusal(dglmppm(5), "from 2 to")
  expect_refusal(dglmppm(c(NA, NA, NA)), "at least 2 values")
})

test_that("seeds reproduce a fit on any number of cores", {
  fit_with <- function(...) dglmppm(step_counts, family = poisson(), ...)
  set.seed(9)
  one <- fit_with(cores = 1)
  set.seed(9)
  two <- fit_with(cores = 2)
  expect_same_fit(one, two)
  expect_identical(predict(one), predict(two))
  expect_false(identical(fit_with()$draws, one$draws))
  draws <- as.data.frame(one)
  expect_length(unique(draws$discount[draws$.iteration == 1]), 4)
  before <- .Random.seed
  expect_same_fit(fit_with(seed = 3), fit_with(seed = 3))
  expect_identical(.Random.seed, before)
})

test_that("regressions without change agree with glm", {
  skip_if_not_installed("MASS")
  set.seed(1)
  data <- data.frame(a = rnorm(200, 50, 10), f = gl(3, 1, 200))
  eta <- (data$a - 50) / 20 + (data$f == 2) / 2
  for (family in c(all_families, "bernoulli")) {
    data$y <- if (family == "bernoulli") runif(200) < plogis(eta) else draw_response(family, eta)
    family <- sub("bernoulli", "binomial", family)
    peer <- switch(family,
      negbin = MASS::glm.nb(y ~ a + f, data),
      gamma = glm(y ~ a + f, Gamma("log"), data),
      glm(y ~ a + f, family, data)
    )
    fit <- quick(y ~ a + f, data, family, prior = dglmppm_prior(0, drift = 1))
    table <- coef(fit, interval = TRUE)
    expect_identical(table$term, names(coef(peer)))
    expect_near(table$mean, coef(peer), sqrt(diag(vcov(peer))) / 2)
    expect_near(table$sd / sqrt(diag(vcov(peer))), 1, 0.15)
  }
})

test_that("bad arguments are named", {
  expect_refusal(dglmppm(Nile, iter = 2.7), "`iter` must be a whole number")
  expect_refusal(dglmppm(Nile, chains = 0), "`chains`")
  expect_refusal(dglmppm(Nile, iter = 10, thin = 20), "`thin`")
  expect_refusal(dglmppm(Nile, seed = "a"), "`seed`")
  expect_refusal(dglmppm(Nile, sampler = "nuts"), "`sampler` must be one of")
  expect_refusal(dglmppm(Nile, weigths = 1), "Unknown argument: `weigths`")
  expect_refusal(dglmppm(Nile, family = Gamma()), "log link")
  expect_refusal(dglmppm(Nile, family = quasipoisson()), "`family` must be one")
  expect_refusal(dglmppm(Nile, prior = list()), "`prior` must come from")
  expect_refusal(dglmppm(coal_disasters), "formula or one series")
  expect_refusal(dglmppm(~year, coal_disasters), "needs a response")
  expect_refusal(dglmppm(disasters ~ nothing, coal_disasters), "nothing")
  expect_refusal(dglmppm(sold ~ 1, coal_disasters), "`sold` is not in.*`year`, `disasters`")
  expect_refusal(dglmppm(Nile, time = date), "`date`, which is not a column")
  expect_refusal(dglmppm(Nile, time = 1:3), "3 values")
  expect_refusal(change_probs(1), "must come from dglmppm")
})

test_that("requests past the limits are refused", {
  expect_refusal(dglmppm(numeric(1e6 + 1)), "1,000,000")
  expect_refusal(dglmppm(Nile, iter = 1e8), "10,000,000")
  expect_refusal(dglmppm(Nile ~ diag(100)), "1 to 100 coefficients")
  expect_refusal(dglmppm(Nile, iter = 2e6), "need about \\d+ MB.*java.parameters")
})

test_that("the usual model accessors work", {
  data <- data.frame(y = replace(step_counts, 2, NA), x = cos(1:16))
  fit <- dglmppm(y ~ 1, data, "negbin", seed = 1)
  expect_identical(nobs(fit), 15L)
  expect_identical(family(fit)$link, "log")
  expect_identical(deparse(formula(update(fit, . ~ . + x))), "y ~ x")
  expect_identical(family(update(fit, family = poisson))$family, "poisson")
  bare <- dglmppm(step_counts + 1, seed = 1)
  expect_named(coef(update(bare, . ~ trend())), c("(Intercept)", "trend()"))
})
