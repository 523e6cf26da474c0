monthly <- quick(log(UKDriverDeaths) ~ season(12), iter = 50)

test_that("predict takes several levels", {
  both <- predict(monthly, 3, level = c(0.95, 0.5), paths = 500)
  expect_identical(both$upper_50, predict(monthly, 3, level = 0.5, paths = 500)$upper)
  expect_identical(both$lower_95, both$lower)
  expect_refusal(predict(monthly, 3, level = c(80, 95)), "`level`")
  withr::local_pdf(NULL)
  expect_silent(plot(both))
  skip_if_not_installed("ggplot2")
  expect_equal(ggplot2::ggplot_build(ggplot2::autoplot(both))$data[[1]]$ymax[4:6], both$upper_50)
})

test_that("the forecast package scores and draws a forecast", {
  skip_if_not_installed("forecast")
  ahead <- suppressMessages(forecast::forecast(monthly, h = 2, scale = "original", paths = 500))
  expect_equal(tsp(ahead$mean), c(1985, 1985 + 1 / 12, 12))
  expect_equal(ahead$x, UKDriverDeaths)
  expect_identical(colnames(ahead$upper), c("80%", "95%"))
  errors <- forecast::accuracy(ahead, ts(c(1400, 1200), start = 1985, frequency = 12))
  expect_equal(errors["Test set", "ME"], 1300 - mean(ahead$mean))
  withr::local_pdf(NULL)
  expect_silent(plot(ahead))
  expect_s3_class(ggplot2::autoplot(ahead), "ggplot")
})

test_that("its times are those of months, or else steps", {
  skip_if_not_installed("generics")
  ahead <- function(times) generics::forecast(suppressMessages(fit_at(times)), 1, paths = 100)$mean
  quarters <- seq(as.Date("2020-02-01"), by = "3 months", length.out = 16)
  expect_equal(tsp(ahead(quarters))[-1], c(2024, 4))
  expect_equal(tsp(ahead(as.Date("2020-01-01") + 0:15)), c(17, 17, 1))
  expect_refusal(ahead(cumsum(sqrt(1:16))), "evenly spaced")
})

test_that("a season is drawn as one labelled cycle", {
  cycle <- component_plot_data(monthly, 0.9)$cycles[[1]]
  expect_identical(names(cycle$ticks)[which.max(cycle$last$mean)], "Dec")
  days <- as.Date("2024-01-03") + 0:41
  y <- 10 * (format(days, "%u") == "6") + sin(1:42)
  weekly <- quick(y ~ season(7), time = days, iter = 20)
  cycle <- component_plot_data(weekly, 0.9)$cycles[[1]]
  expect_identical(names(cycle$ticks)[c(1, which.max(cycle$last$mean))], c("Mon", "Sat"))
  withr::local_pdf(NULL)
  expect_silent(plot(weekly, "components"))
  skip_if_not_installed("ggplot2")
  expect_silent(print(ggplot2::autoplot(weekly, "components")))
  expect_silent(print(ggplot2::autoplot(quick(Nile, iter = 20), "components")))
})
