test_that("R-hat and effective sizes agree with posterior", {
  skip_if_not_installed("posterior")
  fit <- dglmppm(Nile, seed = 1)
  ours <- summary(fit)$parameters
  for (name in rownames(ours)) {
    chains <- matrix(as.data.frame(fit)[[name]], ncol = 4)
    expect_near(ours[name, "ess"] / posterior::ess_bulk(chains), 1, 0.05)
    expect_near(ours[name, "rhat"], posterior::rhat(chains), 1e-6)
  }
  expect_gt(min(ours$ess), 400)
})

test_that("a fit that has not converged says what to do", {
  expect_warning(
    fit <- dglmppm(Nile, iter = 15, warmup = 0, seed = 1),
    "not converged.*iter = 1000", class = "dglmppm_convergence"
  )
  expect_output(print(fit), "not converged")
})

test_that("a slow default run is continued, and keeps its number of draws", {
  fit <- suppressMessages(dglmppm(uspop ~ trend(), seed = 1))
  expect_gt(fit$settings$thin, 1)
  expect_equal(fit$settings$iter, 1000 * fit$settings$thin)
  expect_identical(nrow(as.data.frame(fit)), 4000L)
  expect_identical(quick(Nile, iter = 20)$settings$iter, 20L)
})

test_that("a default run that mixes well stops early, with as many draws", {
  set.seed(1)
  y <- rep(1:8, each = 10) + rnorm(80, 0, 0.1)
  fit <- dglmppm(y, seed = 1)
  expect_lt(fit$settings$iter, 1000)
  expect_output(print(fit), sprintf("4,000 draws from 4 chain.s. of %d iter", fit$settings$iter))
  expect_gte(generics::glance(fit)$min_ess, 400)
  expect_gt(nrow(unique(posterior_draws(fit)[-(1:3)])), 3000)
  expect_identical(coda::niter(coda::as.mcmc.list(fit)), 1000L)
})

test_that("the printed defaults are the defaults, and `iter` leaves the warm-up alone", {
  given <- do.call(dglmppm, c(list(Nile, seed = 1), formals(dglmppm)[c("iter", "warmup", "thin")]))
  expect_identical(given$draws, dglmppm(Nile, seed = 1)$draws)
  fixed <- suppressWarnings(dglmppm(Nile, iter = 300, seed = 1))
  expect_identical(fixed$settings[c("iter", "warmup")], list(iter = 300L, warmup = 120L))
})

test_that("places, autocorrelation, outliers and amplitudes are checked, to 100 draws a chain", {
  fit <- quick(log(UKDriverDeaths) ~ season())
  for (name in c("break_place", "autocorrelation", "outliers", "amplitude[season()]")) {
    fit$diagnostics[] <- rep(c(1, 1e4), each = nrow(fit$diagnostics))
    expect_null(convergence_problem(fit))
    fit$diagnostics[name, "ess"] <- 99 * fit$settings$chains
    expect_match(convergence_problem(fit), name, fixed = TRUE)
  }
})

test_that("every draw's likelihood takes in the offset", {
  set.seed(1)
  y <- rep(0:1, each = 30) + rnorm(60, 0, 0.1)
  shift <- rnorm(60, 0, 50)
  plain <- posterior_draws(dglmppm(y, seed = 1))$log_lik
  shifted <- posterior_draws(dglmppm(y + shift ~ offset(shift), seed = 1))$log_lik
  expect_lt(max(abs(quantile(shifted - mean(plain), c(0.1, 0.9)))), 3 * sd(plain))
})

test_that("chains stuck apart are not told to run longer", {
  fit <- quick(Nile)
  fit$settings$iter <- 8000L
  fit$diagnostics[] <- rep(c(1, 1e4), each = nrow(fit$diagnostics))
  fit$diagnostics["blocks", ] <- c(1.8, 3)
  expect_match(convergence_problem(fit), "different explanations")
  fit$diagnostics["blocks", ] <- c(1.06, 60)
  expect_match(convergence_problem(fit), "iter = 40000, warmup = 500, thin = 40")
})

test_that("a warning names the stretch that has two readings", {
  withr::local_seed(1)
  noise <- rnorm(100)
  fits <- lapply(c(8, 0), function(step) {
    y <- ts(noise + step * (1:100 > 60), start = 1901)
    quick(y, prior = published_prior(0.001))
  })
  for (fit in fits) expect_identical(nrow(disputed_stretches(fit)), 0L)
  # The chains of two fits stand for those of one that has two modes.
  fit <- fits[[1]]
  fit$settings$chains <- 4L
  fit$draws <- rbind(fits[[1]]$draws, fits[[2]]$draws)
  fit$partitions <- c(fits[[1]]$partitions, fits[[2]]$partitions)
  fit$diagnostics["blocks", ] <- c(1.8, 3)
  expect_match(
    convergence_problem(fit),
    "how many breaks there are. From 19[56]. to 1961 .* two readings: one chain finds 1 break there"
  )
})

test_that("a warning names a likely misfit", {
  withr::local_seed(1)
  misfit <- function(y) likely_misfit(suppressMessages(quick(y, iter = 1))$model)
  expect_match(misfit(3 * sinpi(1:480 / 24) + rnorm(480)), "season(48)", fixed = TRUE)
  expect_match(misfit(rpois(100, 1)), "negbin")
  expect_match(misfit(exp(1:200 / 50 + rnorm(200, 0, 0.2))), "logarithm")
  expect_null(misfit(rnorm(100)))
})

test_that("a run that is far from mixing ends early", {
  withr::local_seed(1)
  y <- ifelse(runif(600) < 0.15, rexp(600, 1e-6), 0) * rep(c(1, 0, 0, 1), 5, each = 30)
  expect_warning(fit <- suppressMessages(dglmppm(y, seed = 1)), "different explanations")
  expect_lt(fit$settings$iter, 4000)
})

test_that("overdispersion is named with its remedy", {
  set.seed(1)
  y <- rnbinom(100, mu = 30, size = 2)
  expect_warning(
    quick(y, family = poisson()), "overdispersion.*negbin",
    class = "dglmppm_overdispersion"
  )
  expect_identical(nrow(change_points(quick(y, family = "negbin"))), 0L)
  yes <- rbinom(100, 40, rbeta(100, 3, 3))
  expect_warning(
    quick(cbind(yes, 40 - yes) ~ 1, family = binomial(), prior = published_prior()),
    "overdispersion"
  )
  expect_silent(quick(rpois(100, rep(c(5, 50), each = 25)), family = poisson()))
})

test_that("no chain starts with steps in place of a slow season", {
  worst <- sapply(1:6, function(seed) {
    withr::local_seed(seed)
    y <- sinpi(1:730 / 182.625) + (1:730 > 400) + rnorm(730)
    fit <- suppressWarnings(dglmppm(y ~ season(365.25, 2), warmup = 20, iter = 20, seed = seed))
    max(colMeans(matrix(fit$draws[, "blocks"], 20)))
  })
  # Twenty draws of a sound chain exceed 5 now and then.
  expect_lt(mean(worst), 5)
})
