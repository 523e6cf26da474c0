plain <- quick(step_counts, family = poisson())

weeks <- function(form, year = 2020, last = 53) {
  sprintf(form, rep(year + 0:1, each = 9), c(last - 8:0, 1:9))
}
months <- 2017 * 12 + 6 + 0:17
quarters <- 2018 * 4 + 1 + 0:17

test_that("labels are read, counted, continued and given back as they came", {
  forms <- list(
    weeks("%d-W%02d"), weeks("%d W%d"), weeks("Week %2$d, %1$d"), weeks("%d-%02d", 2021, 52),
    weeks("%dEW%02d", 2014), as.integer(weeks("%d%02d")), as.numeric(weeks("%d%02d", 2021, 52)),
    as.numeric(weeks("%d.%02d")),
    sprintf("%02d/%d", months %% 12 + 1, months %/% 12),
    sprintf("%dM%02d", months %/% 12, months %% 12 + 1),
    sprintf("%dm%d", months %/% 12, months %% 12 + 1),
    paste(months %/% 12, month.abb[months %% 12 + 1]),
    paste0(months %/% 12, "-", toupper(month.name[months %% 12 + 1])),
    sprintf("Q%d %d", quarters %% 4 + 1, quarters %/% 4),
    sprintf("%dQ%d", quarters %% 4 + 1, quarters %/% 4),
    sprintf("%d/%d Q%d", quarters %/% 4, quarters %/% 4 - 1999, quarters %% 4 + 1),
    as.integer(quarters %/% 4 * 10 + quarters %% 4 + 1),
    sprintf("%d H%d", rep(2001:2009, each = 2), 1:2),
    sprintf("%d/%02d", 1990:2007, 1991:2008 %% 100), sprintf("%d\u2013%d", 2001:2018, 2002:2019),
    paste0("FY", 2001:2018), sprintf("%02d:%02d", 7 + 0:17 %/% 2, c(0, 30)),
    as.difftime(5 * 0:17, units = "mins"),
    structure(900 * 0:17, units = "secs", class = c("clock_like", "difftime"))
  )
  for (labels in forms) {
    fit <- suppressMessages(fit_at(labels[1:16]))
    expect_same_fit(fit, plain)
    expect_identical(change_probs(fit)$time, labels[1:15])
    expect_equal(suppressMessages(predict(fit, 2, paths = 100))$time, labels[17:18])
    shown <- trimws(c(format(labels[8]), format(labels[9])))
    expect_output(print(fit), paste("between", shown[1], "and", shown[2]), fixed = TRUE)
  }
})

test_that("labels that come back as dates are printed as they were given", {
  forms <- list(
    months %/% 12 * 100 + months %% 12 + 1, paste(month.abb[months %% 12 + 1], months %/% 12),
    sprintf("%d Q%d", quarters %/% 4, quarters %% 4 + 1)
  )
  for (labels in forms) {
    expect_silent(fit <- fit_at(labels[1:16]))
    expect_s3_class(change_points(fit)$time, "Date")
    expect_output(print(fit), paste("between", labels[8], "and", labels[9]))
  }
})

test_that("labels name breaks, new rows and the axes of plots", {
  withr::local_pdf(NULL)
  data <- data.frame(week = weeks("%d-W%02d"), y = c(step_counts, 15, 16))
  fit <- quick(y ~ 1, data[1:16, ], poisson(), time = week, breaks = "2020-W52")
  expect_identical(fit$model$breaks, 8L)
  expect_identical(natural_period(fit$model$axis), round(365.25 / 7, 6))
  for (type in c("fit", "coefficients", "components")) expect_silent(plot(fit, type))
  expect_silent(plot(predict(fit, newdata = data[17:18, ], paths = 100)))
  state <- dglmppm_online(y ~ 1, data[1:8, ], poisson(), time = week, particles = 100, seed = 1)
  expect_message(state <- advance(state, data[10:18, ], trace = TRUE), "skipped.*2020-W53")
  expect_identical(state$trace$time, data$week[9:18])
  expect_silent(plot(state$trace))
  expect_refusal(advance(state, data[18, ]), "after 2021-W09")
})

test_that("two readings are both named, and can be chosen", {
  years <- sprintf("%d/%02d", 2001:2010, 2:11)
  expect_message(fit <- fit_at(years, 1:10), "financial or school years.*months.*as_calendar")
  expect_identical(predict(fit, 3, paths = 100)$time, c("2011/12", "2012/13", "2013/14"))
  packed <- 202101:202112
  expect_message(fit_at(packed, 1:12), "read as months.*weeks.*iso_week")
  following <- list(iso_week = 202113L, month = as.Date("2022-01-01"), number = 202113L)
  for (calendar in names(following)) {
    expect_silent(fit <- fit_at(as_calendar(packed, calendar), 1:12))
    expect_identical(predict(fit, 1, paths = 100)$time, following[[calendar]])
  }
  late <- sprintf("2025-W%d", 37:52)
  expect_message(next_week <- predict(fit_at(late), 1, paths = 100), "2025 has 52.*53.*epi_week")
  expect_identical(next_week$time, "2026-W01")
  expect_silent(next_week <- predict(fit_at(as_calendar(late, "epi_week")), 1, paths = 100))
  expect_identical(next_week$time, "2025-W53")
  expect_refusal(fit_at(as_calendar(1:16, "month")), "cannot be read as \"month\"")
})

test_that("impossible labels are refused, and plain numbers stay plain", {
  expect_refusal(fit_at(weeks("%d-W%02d", 2021)[1:16]), "2021-W53.*no week")
  expect_refusal(fit_at(c(202151, 202152, 202200, 202201), 1:4), "202200.*no week")
  expect_refusal(fit_at(c("Q4 2020", "Q5 2020"), 1:2), "valid quarter.*row 2")
  expect_refusal(fit_at(c("2001/2002", "2002/2004"), 1:2), "two years in a row.*row 2")
  for (numbers in list(200090 + 0:17, 19000 + 0:17, 2000.5 + 0:17 / 10, 2000.1 + 0:17)) {
    expect_silent(fit <- fit_at(numbers[1:16]))
    expect_equal(predict(fit, 2, paths = 100)$time, numbers[17:18])
  }
})

test_that("tsibble's index classes are read by the dates they hold", {
  starts <- as.numeric(as.Date("2020-11-02")) + 7 * 0:15
  times <- read_times(structure(starts, class = "yearweek", week_start = 1))
  axis <- place_times(times)$axis
  expect_identical(c(axis$unit, axis$step), c("day", 7))
  following <- given_times(axis, future_times(axis, grid_times(axis, 16), 1))
  expect_identical(unclass(following)[1], starts[16] + 7)
  expect_s3_class(following, "yearweek")
})
