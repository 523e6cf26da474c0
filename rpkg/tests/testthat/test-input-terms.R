set.seed(1)
pattern <- function(t) 3 * sin(2 * pi * t / 12) + cos(pi * t / 3)
monthly <- data.frame(t = 1:96, y = pattern(1:96) + 5 * (1:96 > 50) + rnorm(96, 0, 0.2))

test_that("seasonal phase survives breaks, gaps and forecasts", {
  expect_message(
    fit <- quick(y ~ season(12, 2), monthly[-(20:26), ], time = t, fixed = ~ season()),
    "7 skipped"
  )
  expect_identical(change_points(fit)$index, 50L)
  expect_near(change_points(fit)$size, 5, 0.2)
  expect_near(fitted(fit)[20:26], pattern(20:26), 0.3)
  expect_near(predict(fit, 14)$mean, pattern(97:110) + 5, 0.3)
  paths <- states(fit)
  expect_lt(sd(paths$mean[paths$term == "season(12, 2)sin1"]), 1e-8)
})

test_that("the period comes from the calendar", {
  y <- ts(monthly$y, frequency = 12)
  expect_same_fit(quick(y ~ season()), quick(y ~ season(12, 6)))
  expect_length(coef(quick(y ~ season(), prior = published_prior(), iter = 4)), 7)
  expect_length(coef(quick(y ~ season(4, 2))), 4)
})

test_that("a trend is followed, and a change of slope is one change", {
  y <- pmin(1:80, 40) / 2 + rnorm(80, 0, 0.3)
  fit <- quick(y ~ trend(), iter = 500)
  expect_near(coef(fit, index = 15)[["trend()"]], 0.5, 0.05)
  expect_identical(nrow(change_points(fit)), 1L)
  expect_near(change_points(fit)$index, 40, 3)
  expect_near(predict(quick(y[1:35] ~ trend()), 4)$mean, 36:39 / 2, 0.5)
})

test_that("variables may be called trend or season", {
  trend <- sqrt(1:96)
  monthly$season <- gl(2, 1, 96)
  fit <- suppressMessages(quick(y ~ trend + season, monthly))
  expect_named(coef(fit), c("(Intercept)", "trend", "season2"))
})

test_that("misused terms are refused", {
  expect_refusal(dglmppm(y ~ season(120), monthly), "longer than the series")
  expect_refusal(dglmppm(y ~ season(12, 7), monthly), "`harmonics`.*1 to 6")
  expect_refusal(dglmppm(y ~ season(1), monthly), "`period`")
  expect_refusal(dglmppm(y ~ season(), monthly), "needs a `period`")
  expect_refusal(dglmppm(y ~ trend():t, monthly), "must stand alone")
  expect_refusal(dglmppm(y ~ 0 + trend(), monthly), "needs an intercept")
  expect_refusal(dglmppm(y ~ t, monthly, fixed = "x"), "`fixed` names `x`")
  expect_refusal(dglmppm(y ~ t, monthly, fixed = ~ 1 + t), "every term")
})

test_that("a season takes any shape", {
  set.seed(1)
  y <- ts(rnorm(72, c(rep(100, 11), 200), 3) + 12 * (1:72 > 40), 2015, frequency = 12)
  fit <- quick(y ~ season())
  expect_identical(change_points(fit)$index, 40L)
  expect_near(predict(fit, 12)$mean[c(1, 12)], c(112, 212), 3)
})

test_that("a season that is not there is shrunk away", {
  set.seed(1)
  y <- rnorm(48)
  free <- sd(fitted(lm(y ~ gl(12, 1, 48))))
  expect_lt(sd(fitted(quick(y ~ season(12)))), free / 3)
})

test_that("seasons that share frequencies work together", {
  set.seed(1)
  hours <- 1:300
  truth <- c(2, 0, -1, -1)[(hours - 1) %% 4 + 1] + 3 * ((hours - 1) %% 20 < 8)
  y <- truth + rnorm(300, 0, 0.3)
  expect_silent(fit <- quick(y ~ season(4) + season(20), iter = 50))
  expect_near(predict(fit, 20)$mean, truth[1:20], 0.35)
})

test_that("a fading slope is learned, unless damping is off", {
  set.seed(1)
  y <- 20 * (1 - 0.92^(1:30)) + rnorm(30, 0, 0.05)
  rise <- function(fit) diff(predict(fit, 60, future_breaks = FALSE)$mean[c(1, 60)])
  expect_near(rise(quick(y ~ trend())), 20 * (0.92^31 - 0.92^90), 0.7)
  undamped <- quick(y ~ trend(damped = FALSE))
  expect_gt(rise(undamped), 5)
  expect_named(coef(undamped), c("(Intercept)", "trend()"))
  expect_refusal(dglmppm(y ~ trend(2)), "`damped` must be TRUE or FALSE")
  expect_refusal(dglmppm(y ~ trend(slope = 1)), "takes only `damped`")
})
