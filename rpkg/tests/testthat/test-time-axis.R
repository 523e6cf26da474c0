plain <- quick(step_counts, family = poisson())

test_that("regular calendars are recognised and continued", {
  london <- function(x) as.POSIXct(x, tz = "Europe/London")
  month_starts <- seq(as.Date("2023-01-01"), by = "month", length.out = 19)
  calendars <- list(
    2001:2018, seq(0.5, by = 0.1, length.out = 18),
    as.Date("2024-02-20") + 0:17, as.Date("2024-01-01") + 7 * 0:17,
    month_starts[1:18], month_starts[-1] - 1, month_starts[1:18] + 14,
    seq(as.Date("2001-07-01"), by = "year", length.out = 18),
    seq(as.Date("2020-01-01"), by = "quarter", length.out = 18),
    london("2024-10-26 18:00") + 3600 * 0:17,
    seq(london("2024-03-20 09:00"), by = "DSTday", length.out = 18),
    seq(london("2024-03-15 00:00"), by = "DSTday", length.out = 18),
    seq(london("2023-01-01"), by = "month", length.out = 18),
    london(paste(rep(as.Date("2024-03-27") + 0:8, each = 2), c("06:00", "18:00")))
  )
  for (times in calendars) {
    expect_silent(fit <- fit_at(times[1:16]))
    expect_same_fit(fit, plain)
    expect_equal(change_probs(fit)$time, times[1:15])
    expect_equal(predict(fit, 2, paths = 100)$time, times[17:18])
  }
})

test_that("dates in text and digits are read", {
  withr::local_locale(c(LC_TIME = "C"))
  days <- as.Date("2024-02-20") + 0:15
  formats <- c(
    "%Y-%m-%d", " %Y/%m/%d ", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%Y%m%d",
    "%d %b %Y", "%B %d, %Y", "%Y-%m-%dT00:00:00Z"
  )
  for (form in formats) expect_equal(read_times(format(days, form))[1:16], days)
  expect_equal(read_times(as.integer(format(days, "%Y%m%d"))), days)
  expect_equal(read_times(factor(c("2024-01", "2024-02")))[2], as.Date("2024-02-01"))
  expect_equal(read_times(c("2024 Q1", "2024 Q3"))[2], as.Date("2024-07-01"))
  hours <- read_times(c("2024-10-27T01:30+01:00", "2024-10-27 1:30 AM"))
  expect_equal(diff(as.numeric(hours)), 3600)
  expect_same_fit(fit_at(format(days)), plain)
})

test_that("unclear times are refused", {
  three <- function(times) fit_at(times, 1:3)
  expect_refusal(three(c("03/04/2024", "04/04/2024", "05/04/2024")), "ambiguous")
  expect_refusal(three(c("2024-02-28", "2024-02-29", "2024-02-30")), "row 3")
  expect_refusal(three(c("24-01-13", "24-01-14", "24-01-15")), "row 1")
  expect_refusal(three(c(1, NA, 3)), "row 2 is NA")
  expect_refusal(three(c(4, 4, 4)), "at least 2 values")
  expect_refusal(three(c(TRUE, FALSE, TRUE)), "numbers, dates")
})

test_that("skipped dates are missing rows and unsorted rows are sorted", {
  days <- as.Date("2024-02-20") + 0:15
  expect_message(fit <- fit_at(days[-3:-4], step_counts[-3:-4]), "2 skipped.*02-22")
  expect_same_fit(fit, fit_at(days, replace(step_counts, 3:4, NA)))
  expect_equal(change_probs(fit)$time, days[-16])
  order <- c(9:16, 8:1)
  expect_message(fit <- fit_at(days[order], step_counts[order]), "sorted")
  expect_same_fit(fit, plain)
})

test_that("weekdays, and the discount model's irregular times, follow a stated rule", {
  days <- as.Date("2024-01-05") + 0:24
  days <- days[!format(days, "%u") %in% 6:7]
  expect_message(fit <- fit_at(days[1:16]), "weekdays only")
  expect_same_fit(fit, plain)
  expect_equal(predict(fit, 1, paths = 100)$time, as.Date("2024-01-29"))
  for (times in list(cumsum(sqrt(1:16)), c(1:15, 1e5))) {
    paper <- function(...) quick(step_counts, family = poisson(), prior = published_prior(), ...)
    expect_message(fit <- paper(time = times), "discount model counts each time as one step")
    expect_same_fit(fit, paper())
  }
})

test_that("a gap that recurs every day or week is no time", {
  days <- as.Date("2024-03-04") + 0:34
  hours <- as.POSIXct(
    paste(rep(days, each = 4), c("07:00", "08:00", "09:00", "11:00")), "Europe/Rome"
  )
  weekday <- function(x) format(x, "%u")
  cases <- list(
    list(days[weekday(days) != 7], 6), list(days[weekday(days) %in% c(1, 3, 5)], 3),
    list(days[weekday(days) < 5], 4), list(hours, 4), list(hours[weekday(hours) < 6], 4)
  )
  for (case in cases) {
    n <- length(case[[1]]) - 5
    y <- rep_len(step_counts, n)
    fit <- suppressMessages(fit_at(case[[1]][1:n], y))
    expect_same_fit(fit, suppressMessages(fit_at(1:n, y)))
    expect_equal(predict(fit, 5, paths = 100)$time, case[[1]][n + 1:5])
    expect_identical(natural_period(fit$model$axis), case[[2]])
  }
  expect_message(fit_at(hours[1:16]), "same 4 times every day.*NA responses")
  holiday <- suppressMessages(fit_at(cases[[1]][[1]][-9], 1:29))
  expect_identical(which(is.na(holiday$model$series$y)), 9L)
  expect_refusal(predict(holiday, newdata = data.frame(times = days[35])), "keep the spacing")
})

test_that("a midnight that the clocks skip is one day, in data and in forecasts", {
  days <- as.Date("2018-10-22") + 0:19
  times <- as.POSIXct(
    paste(days, ifelse(days == "2018-11-04", "01:00", "00:00")), "America/Sao_Paulo"
  )
  for (n in c(12, 16)) {
    expect_silent(fit <- fit_at(times[1:n], step_counts[1:n]))
    expect_equal(predict(fit, 4, paths = 100)$time, times[n + 1:4])
  }
})

test_that("an hour that the clocks repeat, and a date between steps, name their remedies", {
  local <- format(as.POSIXct("2023-10-28 20:00", "Europe/London") + 3600 * 0:15, "%F %R")
  expect_message(fit_at(local), "01:00.*clocks went back.*UTC offsets")
  months <- seq(as.Date("2020-01-01"), by = "month", length.out = 16)
  expect_refusal(
    dglmppm(step_counts, time = months, breaks = "2020-08-15"), "between 2020-08-01 and 2020-09-01"
  )
})
