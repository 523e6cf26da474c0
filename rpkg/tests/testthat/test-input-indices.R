hour_of_week <- function(steps) (steps - 1) %% 168
weekly_shape <- function(steps) 3 * sinpi(steps / 84) + 8 * (hour_of_week(steps) == 33)

peaked <- withr::with_seed(1, data.frame(y = weekly_shape(1:672) + 3 * (1:672 > 400) + rnorm(672)))
peaked$y[c(5, 300:310)] <- NA
peaked_fit <- quick(y ~ season(168), peaked, iter = 100)

test_that("a long season has a sharp peak, in the fit and in its forecasts", {
  expect_identical(change_points(peaked_fit)$index, 400L)
  expect_identical(nrow(outliers(peaked_fit, 0.8)), 0L)
  expect_near(fitted(peaked_fit), weekly_shape(1:672) + 3 * (1:672 > 400), 1.2)
  expect_near(fitted(peaked_fit, "filtered")[500:672], weekly_shape(500:672) + 3, 1.3)
  expect_near(one_step(peaked_fit, type = "in_sample", particles = 100)$mean[538], 13.9, 1.5)
  ahead <- predict(peaked_fit, 340, paths = 500)
  expect_near(ahead$mean, weekly_shape(673:1012) + 3, 1.2)
  expect_near((ahead$upper - ahead$lower)[1:48], 4.6, 1.2)
})

test_that("its components hold the indices, and add up", {
  skip_if_not_installed("generics")
  parts <- generics::components(peaked_fit)
  season <- parts[parts$component == "season(168)", ]
  truth <- weekly_shape(1:672) - mean(weekly_shape(1:168))
  expect_gt(mean(season$lower < truth & truth < season$upper), 0.9)
  expect_equal(season$mean + parts$mean[parts$component == "level"], unname(fitted(peaked_fit)))
  expect_length(coef(peaked_fit), 7)
  expect_true("roughness[season(168)]" %in% names(posterior_draws(peaked_fit, "parts")))
})

test_that("the particle filters take its first ten harmonics", {
  short <- peaked[1:170, , drop = FALSE]
  fits <- list(quick(y ~ season(168), short, iter = 5), quick(y ~ season(168, 10), short, iter = 5))
  expect_equal(without_indices(fits[[1]]$model)$spec$additive, fits[[2]]$model$spec$additive)
  scores <- lapply(fits, one_step, particles = 100)
  expect_equal(scores[[1]][1:16, ], scores[[2]][1:16, ])
  # Later scales differ by rounding, and so then do the random draws.
  expect_near(median(scores[[1]]$log_score - scores[[2]]$log_score, na.rm = TRUE), 0, 0.1)
})

test_that("an index drifts from cycle to cycle, unless its season is fixed", {
  withr::local_seed(1)
  shape <- rep(c(-1, 1, 1, -1), 6)
  y <- shape * 1:480 / 80 + rnorm(480)
  expect_near(predict(quick(y ~ season(24)), 24, paths = 500)$mean, 5.8 * shape, 1.8)
  still <- fitted(quick(y ~ season(24), fixed = ~ season(), prior = dglmppm_prior(change = 0)))
  expect_near(diff(still[c(8, 9)]), diff(still[c(464, 465)]), 0.5)
})

test_that("counts keep their edges, and their level is the mean of a cycle", {
  withr::local_seed(1)
  rate <- rep(rep(c(20, 100, 20), c(8, 10, 6)), 12)
  fit <- quick(rpois(288, rate) ~ season(24), family = poisson(), iter = 100)
  expect_near(log(predict(fit, 24, paths = 500)$mean), log(rate[1:24]), 0.2)
  expect_identical(nrow(change_points(fit)), 0L)
  expect_near(level_band(fit, 0.95)$mean, mean(rate), 2)
})

test_that("beside two seasons and a trend, the level has no yearly sawtooth", {
  skip_if_not_installed("generics")
  withr::local_seed(1)
  day <- 1:912
  level <- day / 300 - 3 * (day > 450)
  y <- level + 2 * (day %% 7 > 4) + 4 * ((day + 150) %% 365.25) / 365.25 + rnorm(912)
  fit <- quick(y ~ trend() + season(7) + season(365.25), iter = 100)
  expect_identical(abs(change_points(fit)$index - 450) <= 1, TRUE)
  parts <- generics::components(fit)
  expect_lt(sd(parts$mean[parts$component == "level"] - level), 0.2)
})

test_that("any number of harmonics is taken, and only columns count as coefficients", {
  columns <- function(formula, ...) ncol(quick(formula, peaked, iter = 1, ...)$model$series$x)
  expect_identical(columns(y ~ season(168, 84) + season(365.25, 150)), 13L)
  expect_identical(columns(y ~ season(168, 12)), 25L)
  expect_identical(columns(y ~ season(13)), 13L)
  expect_identical(columns(y ~ 0 + season(168)), 20L)
  expect_identical(columns(y ~ season(168), prior = dglmppm_prior(C0 = 100)), 21L)
  expect_identical(indexable_seasons(terms(y ~ season(24) * x + season(168))), "season(168)")
  expect_refusal(dglmppm(y ~ season(168, 85), peaked), "`harmonics`.*1 to 84")
})
