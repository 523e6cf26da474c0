told <- function(fit) paste(capture.output(print(fit))[-(1:3)], collapse = " ")

test_that("a jump and a gradual rise add up to the whole, in the response's units", {
  set.seed(1)
  y <- c(rpois(60, 3), rpois(30, 12 * exp(0.06 * 1:30)))
  report <- fit_report(quick(y ~ trend(), family = poisson()))
  expect_identical(c(nrow(report$changes), nrow(report$movements)), c(1L, 1L))
  with(report$movements, expect_equal(gradual + report$changes$size, to - from))
  expect_near(report$movements$gradual, 60, 10)
})

test_that("a fall to zero is told once", {
  set.seed(1)
  fit <- quick(c(rpois(80, 50), rep(0, 30)) ~ trend(), family = poisson())
  expect_match(told(fit), "1 change")
  expect_no_match(told(fit), "gradually")
})

test_that("the level is the mean over a cycle, in words and in the plot", {
  set.seed(1)
  expected <- 34000 * exp(1:140 / 500)
  y <- rnbinom(140, mu = expected, size = 200) * (1:140 %% 7 != 0)
  fit <- quick(y ~ trend() + season(7), family = "negbin")
  movement <- subset(fit_report(fit)$movements, column < 0)
  expect_near(c(movement$from, movement$to) / (6 / 7 * range(expected)), 1, 0.05)
  band <- level_band(fit, 0.95) / (6 / 7 * expected)
  expect_near(band$mean, 1, 0.05)
  expect_near(unlist(band), 1, 0.15)
})

test_that("a known break is given, not probable", {
  expect_match(told(quick(Nile, breaks = 1898)), "and 1899: size -2\\d\\d \\(-2.*%\\), given")
})
