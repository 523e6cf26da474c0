# What a forecast makes of the breaks to come.

last_step <- function(object, h = 30, ...) unlist(predict(object, h, paths = 5000, ...)[h, -1])

test_that("one huge jump leaves a forecast near the new level, in every form", {
  set.seed(1)
  for (before in c(10, 0)) {
    y <- c(rpois(60, before), rpois(40, 100))
    fit <- quick(y, family = poisson())
    state <- advance(dglmppm_online(y[1:30], family = poisson(), seed = 1), y[-(1:30)])
    for (forecast in list(last_step(fit), last_step(state))) {
      expect_near(forecast[c("mean", "median")], 100, 10)
      expect_near(forecast[c("lower", "upper")], c(60, 160), c(25, 45))
    }
    expect_near(mean(unlist(simulate(fit, 2000, seed = 1, h = 30)[30, ])), 100, 10)
  }
  normal <- last_step(quick(c(rnorm(60), rnorm(40, 1000))))
  expect_near(normal, 1000, 8)
})

test_that("a steady past makes breaks rare, but a given rate holds", {
  set.seed(1)
  y <- rpois(60, 20)
  steady <- last_step(quick(y, family = poisson()))
  expect_near(steady["mean"], mean(y), 1)
  expect_lt(steady["upper"] - steady["lower"], 1.3 * diff(qpois(c(0.025, 0.975), 20)))
  prior <- dglmppm_prior(change = 0.02, jump_sd = 10, drift = 1, outliers = 0)
  paths <- unlist(simulate(quick(rnorm(60), prior = prior), 4000, seed = 1, h = 10)[10, ])
  # Of breaks that move the level, a few cancel or fall short.
  expect_near(mean(abs(paths) > 4), 0.85 * (1 - 0.98^10), 0.04)
})

test_that("breaks that recur stay in the forecast, at their own size", {
  set.seed(1)
  fit <- quick(rnorm(160, rep(c(0, 20, 5, 25, 45, 30, 10, 30), c(15, 25, 10, 30, 20, 25, 15, 20))))
  width <- function(...) diff(last_step(fit, ...)[c("lower", "upper")])
  expect_gt(width(), 40)
  expect_lt(width(future_breaks = FALSE), 8)
})

test_that("a last value in doubt gives a mean inside the interval, and a plain trend goes on", {
  set.seed(1)
  spiked <- last_step(quick(c(rpois(99, 20), 200) ~ trend(), family = poisson()), 10)
  expect_true(spiked["lower"] < spiked["mean"] && spiked["mean"] < spiked["upper"])
  expect_lt(spiked["upper"], 3.5 * 200)
  growing <- quick(rpois(40, 2 * exp(0.12 * 1:40)) ~ trend(), family = poisson())
  expect_near(last_step(growing, 15)["mean"] / (2 * exp(0.12 * 55)), 1, 0.25)
})

test_that("a logarithm on the left is held back as a log link is", {
  set.seed(1)
  y <- rpois(100, rep(c(100, 6, 100), c(40, 20, 40))) + 1
  forecast <- last_step(quick(log(y) ~ 1), scale = "original")
  expect_near(forecast["mean"], 110, 20)
  expect_lt(forecast["upper"], 450)
})

test_that("a rare indicator's forecast is near that of a fixed effect", {
  y <- c(Nile)
  h <- 1:100 %in% c(10, 20)
  limits <- function(...) {
    unlist(predict(quick(y ~ h, ...), newdata = data.frame(h = TRUE))[c("lower", "upper")])
  }
  expect_near(limits(), limits(fixed = ~h), 80)
})

test_that("a constant series is forecast tightly", {
  for (value in c(1e9, -3e-4)) {
    expect_near(last_step(quick(rep(value, 50))) / value, 1, 1e-7)
  }
  expect_near(last_step(dglmppm_online(rep(1e9, 20), seed = 1), 1) / 1e9, 1, 5e-4)
})

test_that("over families, steps, zeros and horizons, means are sane and agree between seeds", {
  for (seed in 1:20) {
    set.seed(seed)
    family <- all_families[seed %% 5 + 1]
    n <- sample(c(15, 40, 80), 1)
    eta <- sample(c(-7, -2, 0, 2), 1) + sample(c(-6, -2, 3, 7), 1) * (1:n > sample(n - 1, 1))
    y <- as.matrix(draw_response(family, eta))
    formula <- sample(c(y ~ 1, y ~ trend()), 1)[[1]]
    object <- suppressWarnings(suppressMessages(if (seed %% 3 == 0) {
      dglmppm_online(formula, family = family, particles = 300, seed = seed)
    } else {
      quick(formula, family = family, seed = seed)
    }))
    future <- data.frame(trials = rep(20, sample(c(1, 12, 60), 1)))
    forecasts <- lapply(1:2, function(i) predict(object, newdata = future, paths = 4000, seed = i))
    expect_finite(forecasts[[1]])
    reach <- max(abs(y), 1)
    expect_lt(max(abs(forecasts[[1]]$mean)), 5 * reach)
    expect_near(forecasts[[1]]$mean, forecasts[[2]]$mean, 0.1 * reach)
  }
})
