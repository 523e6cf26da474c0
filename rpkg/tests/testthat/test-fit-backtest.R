skip_if_not_installed("future")
set.seed(1)
shop <- data.frame(day = as.Date("2024-01-01") + 0:55, x = rnorm(56))
shop$y <- rpois(56, c(20, 30, 40, 50, 40, 30, 10) * exp(shop$x / 5))
fit_shop <- function(rows) quick(y ~ x + season("week"), rows, poisson(), day, iter = 30)
fit <- fit_shop(shop)
tested <- without_convergence(backtest(fit, 9, origins = 2, level = 0.8))

test_that("each origin's forecast is that of a fit to its past alone", {
  expect_equal(tested$origins$origin, shop$day[c(28, 47)])
  alone <- predict(fit_shop(shop[1:28, ]), newdata = shop[29:37, ], level = 0.8)
  expect_equal(tested$forecasts[1:9, names(alone)], alone, ignore_attr = TRUE)
  altered <- suppressWarnings(fit_shop(transform(shop, y = y * rep(c(1, 1000), each = 28))))
  again <- without_convergence(backtest(altered, 9, after = shop$day[28], level = 0.8))
  expect_equal(again$forecasts[-4], tested$forecasts[1:9, -4])
})

test_that("errors are scored by horizon beside a seasonal naive forecast", {
  rows <- generics::tidy(tested)
  expect_identical(rows, as.data.frame(tested))
  expect_equal(rows$observed, shop$y[c(29:37, 48:56)])
  expect_equal(rows$naive[1:9], shop$y[c(22:28, 22:23)])
  last <- rows[rows$horizon == 9, ]
  expect_equal(
    unlist(summary(tested)[9, c("n", "mae", "coverage", "naive_mae")]),
    with(last, c(
      n = 2, mae = mean(abs(median - observed)),
      coverage = mean(lower <= observed & observed <= upper),
      naive_mae = mean(abs(naive - observed))
    ))
  )
  expect_output(print(tested), "18 forecasts from 2 origins")
  withr::local_pdf(NULL)
  expect_invisible(plot(tested))
})

test_that("other responses, times and models are tested in their own terms", {
  last_origin <- function(..., scale = "model") {
    fit <- suppressMessages(quick(..., iter = 20))
    without_convergence(backtest(fit, 2, origins = 1, scale = scale, period = 1))$forecasts
  }
  expect_equal(last_origin(log(y) ~ 1, shop, scale = "original")$naive, rep(shop$y[54], 2))
  trials <- 100 * 1:56
  made <- last_origin(cbind(y, trials - y) ~ 1, shop, binomial())
  expect_equal(made$naive, shop$y[54] * 55:56 / 54)
  expect_equal(last_origin(y ~ x, shop, time = rep(1:28, each = 2))$horizon, c(1, 1, 2, 2))
  expect_equal(last_origin(y ~ 1, shop, time = (1:56)^1.5)$time, (55:56)^1.5)
  expect_finite(last_origin(y ~ 1, shop, poisson(), prior = published_prior()))
})

test_that("what cannot be tested is refused", {
  expect_refusal(backtest(fit, 50), "too short for `h = 50`")
  expect_refusal(backtest(fit, 2, after = shop$day[3]), "`after` must be a time.*from 2024-01-10")
  lagged <- suppressMessages(quick(y ~ c(NA, head(y, -1)), shop, iter = 1))
  expect_refusal(backtest(lagged, 2), "both sides")
})
