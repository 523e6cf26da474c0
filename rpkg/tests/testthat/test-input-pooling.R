set.seed(1)
visits <- data.frame(day = rep(1:30, sample(2:8, 30, TRUE)))
visits$hours <- runif(nrow(visits), 1, 3)
visits$age <- rnorm(nrow(visits))
visits$y <- rpois(nrow(visits), visits$hours * ifelse(visits$day > 15, 6, 2))
totals <- aggregate(cbind(y, hours, rows = 1) ~ day, visits, sum)

quietly <- function(...) suppressMessages(eval.parent(substitute(quick(...))))

test_that("Poisson rows are their sums with an offset, in either model", {
  expect_message(quick(y ~ 1, visits, poisson(), time = day), "one step.*dglmppm_many")
  for (prior in list(dglmppm_prior(m0 = 1, C0 = 4), published_prior(0.1, discount = 0.2))) {
    rows <- quietly(y ~ 1, visits, poisson(), time = day, prior = prior)
    sums <- quick(y ~ offset(log(rows)), totals, poisson(), time = day, prior = prior)
    expect_equal(change_probs(rows), change_probs(sums))
    expect_equal(states(rows), states(sums))
    expect_equal(unname(fitted(rows)), (fitted(sums) / totals$rows)[visits$day])
  }
})

test_that("pooled rows keep their own offsets and their own evidence", {
  prior <- published_prior(0)
  fit <- quietly(y ~ offset(log(hours)), visits, poisson(), time = day, prior = prior)
  shape <- 0.1 + sum(visits$y)
  rate <- exp(-1) / 10 + sum(visits$hours)
  expect_equal(unname(fitted(fit)), visits$hours * shape / rate, tolerance = 1e-6)
  expected <- lgamma(shape) - shape * log(rate) - lgamma(0.1) + 0.1 * log(exp(-1) / 10) +
    with(visits, sum(y * log(hours) - lfactorial(y)))
  expect_equal(c(log_evidence(fit, 100)), expected)
  expect_identical(nobs(fit), nrow(visits))
  other <- quietly(y ~ age + offset(log(hours)), visits, poisson(), time = day, prior = prior)
  expect_finite(compare_models(fit, other, particles = 100))
})

test_that("yes-or-no rows are their daily totals", {
  visits$busy <- visits$y > 6
  counts <- aggregate(cbind(yes = busy, no = !busy) ~ day, visits, sum)
  expect_same_fit(
    quietly(busy ~ 1, visits, binomial(), time = day),
    quick(cbind(yes, no) ~ 1, counts, binomial(), time = day)
  )
})

test_that("rows with their own covariates show the change, in every family", {
  withr::local_pdf(NULL)
  for (family in all_families) {
    visits$y <- draw_response(family, 0.4 * visits$age + (visits$day > 15))
    fit <- quietly(y ~ age, visits, family, time = day)
    expect_identical(change_points(fit)$time, 15L)
    expect_near(coef(fit)[["age"]], 0.4, 0.2)
    expect_identical(nrow(states(fit)), 60L)
    expect_length(residuals(fit, "pearson"), nrow(visits))
    expect_identical(dim(posterior_draws(fit, "states", thin = 100)), c(4L, 63L))
    future <- data.frame(day = c(32, 31, 31), age = c(0, -2, 2), trials = 20)
    forecast <- suppressMessages(predict(fit, 2, future, paths = 2000))
    expect_equal(forecast$time, future$day)
    expect_identical(order(forecast$mean), c(2L, 1L, 3L))
    for (type in c("fit", "components")) expect_silent(plot(fit, type))
  }
})

test_that("an outlier among a step's rows is named by its row", {
  visits$y <- replace(rnorm(nrow(visits), visits$age), 40, 30)
  shuffled <- visits[rev(seq_len(nrow(visits))), ]
  found <- outliers(quietly(y ~ age, shuffled, time = day))
  expect_identical(shuffled$y[found$row], 30)
  expect_identical(found$time, visits$day[40])
})

test_that("a state takes several rows at a time, in any batches", {
  for (formula in c(y ~ 1, y ~ age)) {
    for (prior in list(dglmppm_prior(), published_prior())) {
      first <- suppressMessages(dglmppm_online(
        formula, visits[visits$day <= 15, ], poisson(), time = day, prior = prior,
        particles = 300, seed = 1
      ))
      expect_silent(whole <- advance(first, visits[visits$day %in% 16:18, ]))
      single <- Reduce(advance, split(visits, visits$day)[16:18], first)
      expect_identical(single$particles, whole$particles)
      expect_identical(whole$steps, 18)
      expect_gt(recent_change(whole, 3), 0.8)
    }
  }
  lone <- dglmppm_online(hours ~ 1, totals[1:12, ], time = day, particles = 100, seed = 1)
  expect_refusal(suppressMessages(advance(lone, visits[visits$day == 13, ])), "autocorrelation = 0")
})

test_that("an intervention's effect is that of all the rows", {
  effect <- suppressMessages(without_convergence(intervention_effect(
    y ~ age + offset(log(hours)), visits, poisson(), time = day, after = 15, iter = 200, seed = 1
  )))
  expect_equal(effect_values(effect)$observed, totals$y[16:30])
  expect_near(median(as.data.frame(effect)$ratio), 3, 0.5)
})
