berlin <- as.POSIXct("2024-03-24", "Europe/Berlin") + 3600 * 0:335
is_open <- function(times) as.POSIXlt(times)$hour %in% 8:17

places_in <- function(period, times) {
  axis <- suppressMessages(place_times(read_times(times)))$axis
  cycle <- season_cycle(period, series_steps(axis, times), axis, TRUE)
  (cycle$place - 1) %% cycle$length
}

test_that("seasons keep to the local clock and the calendar", {
  for (period in list("day", " Day", 24)) {
    expect_equal(places_in(period, berlin), as.POSIXlt(berlin)$hour)
  }
  expect_equal(places_in(168, berlin), as.POSIXlt(berlin)$wday * 24 + as.POSIXlt(berlin)$hour)
  days <- as.Date("2023-01-01") + 0:1500
  expect_equal(unique(places_in("year", days)[format(days, "%m-%d") == "12-25"]), 358)
  expect_equal(unique(places_in("month", days)[format(days + 1, "%d") == "01"]), 30)
  expect_equal(unique(places_in("month", days)[format(days, "%d") == "15"]), 14)
  expect_equal(places_in("week", days[format(days, "%u") < 6])[1:7], c(0:4, 0:1))
  expect_equal(places_in("year", seq(days[1], by = "quarter", length.out = 6)), c(0:3, 0:1))
})

test_that("the night that the clocks go forward is no change", {
  set.seed(1)
  y <- rpois(336, ifelse(is_open(berlin), 100, 20))
  fit <- quick(y ~ season(), family = poisson(), time = berlin, iter = 60)
  expect_identical(nrow(change_points(fit)), 0L)
  made <- predict(fit, 24, paths = 200)
  expect_near(made$mean / ifelse(is_open(made$time), 100, 20), 1, 0.25)
})

test_that("a daily pattern may differ at weekends", {
  set.seed(1)
  hours <- as.POSIXct("2024-10-07", "Europe/Berlin") + 3600 * 0:671
  mean_at <- function(times) 3 * (is_open(times) & format(times, "%u") < 6)
  y <- rnorm(672, mean_at(hours), 0.3)
  fit <- quick(y ~ season("day") + season("week"), time = hours, iter = 50)
  made <- predict(fit, 168, paths = 200)
  expect_near(made$mean, mean_at(made$time), 0.7)
})

test_that("a payday is hinted at, and forecast with season(\"month\")", {
  set.seed(1)
  days <- as.Date("2023-05-01") + 0:270
  y <- rpois(271, ifelse(format(days + 1, "%d") == "01", 300, 100))
  expect_message(quick(y, family = poisson(), time = days, iter = 1), "the last day of each month")
  expect_silent(fit <- quick(y ~ season("month"), family = poisson(), time = days, iter = 60))
  made <- predict(fit, 36, paths = 200)
  expect_equal(format(made$time[made$mean > 250]), c("2024-01-31", "2024-02-29"))
  expect_lt(sort(made$mean)[34], 120)
})

test_that("a season follows irregular dates", {
  set.seed(1)
  days <- as.Date("2010-01-01") + sort(sample(3000, 100))
  wave <- function(days) cospi(2 * as.numeric(days) / 365.25)
  y <- rnorm(100, wave(days) - (days > "2014-06-01"), 0.1)
  later <- data.frame(days = as.Date(c("2019-01-01", "2019-07-01")))
  for (period in list(365.25, "year")) {
    fit <- suppressMessages(quick(y ~ season(period, 1), time = days))
    expect_identical(change_points(fit)$time, max(days[days <= "2014-06-01"]))
    expect_near(predict(fit, newdata = later, paths = 500)$median, wave(later$days) - 1, 0.15)
  }
  expect_refusal(suppressMessages(quick(y ~ season(12), time = days)), "12 days is under two")
})

test_that("a season that the times cannot have is refused", {
  days <- as.Date("2024-01-01") + 0:15
  expect_refusal(quick(step_counts ~ season("week")), "needs dates")
  expect_refusal(quick(step_counts ~ season("day"), time = days), "two times in each day")
  expect_refusal(quick(step_counts ~ season("year"), time = days), "longer than the series")
  expect_refusal(quick(step_counts ~ season("fortnight"), time = days), "one of \"day\"")
  expect_same_fit(quick(UKgas ~ season("year"), iter = 5), quick(UKgas ~ season(4), iter = 5))
})

test_that("zeros that were left out of the table are noticed", {
  set.seed(1)
  rows <- data.frame(day = as.Date("2024-01-01") + 0:149, y = rpois(150, 1.5))
  fit_rows <- function(kept) suppressMessages(quick(y ~ 1, rows[kept, ], poisson(), day, iter = 1))
  expect_warning(fit_rows(rows$y > 0), "never 0.*count of 0")
  expect_silent(fit_rows(-(20:30)))
})
