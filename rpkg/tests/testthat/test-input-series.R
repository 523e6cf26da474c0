plain <- quick(step_counts, family = poisson())

test_that("containers give the plain fit with their own times", {
  skip_if_not_installed("xts")
  days <- as.Date("2024-02-25") + 0:15
  months <- 2000 + 0:15 / 12
  cases <- list(
    list(ts(step_counts, start = 2000, frequency = 12), months[8]),
    list(zoo::zoo(step_counts, days), days[8]),
    list(zoo::zoo(step_counts, zoo::as.yearmon(months)), zoo::as.yearmon(months[8])),
    list(xts::xts(step_counts, days), days[8]),
    list(table(rep(days, step_counts)), days[8]),
    list(table(rep(1991:2006, step_counts)), 1998),
    list(table(rep(letters[1:16], step_counts)), 8),
    list(matrix(step_counts), 8),
    list(data.frame(step_counts), 8)
  )
  for (case in cases) {
    series <- case[[1]]
    fit <- quick(series, family = poisson())
    expect_same_fit(fit, plain)
    expect_equal(change_points(fit)$time, case[[2]])
    expect_gt(predict(fit, 1, paths = 100)$time, case[[2]])
  }
})

test_that("any kind of data frame works, with any column names", {
  skip_if_not_installed("tibble")
  skip_if_not_installed("data.table")
  data <- data.frame(step_counts, 2001:2016)
  names(data) <- c("units sold", "ann\u00e9e")
  for (convert in list(identity, tibble::as_tibble, data.table::as.data.table)) {
    fit <- quick(`units sold` ~ 1, convert(data), poisson(), time = names(data)[2])
    expect_same_fit(fit, plain)
    expect_equal(change_points(fit)$time, 2008)
  }
  columns <- ts(cbind(y = step_counts, other = 1), start = 2001)
  expect_equal(change_points(quick(y ~ 1, columns, poisson()))$time, 2008)
})

test_that("a decimal comma changes nothing", {
  withr::local_options(OutDec = ",")
  fit <- quick(step_counts, family = poisson())
  expect_same_fit(fit, plain)
  expect_output(print(summary(fit)), "between 8 and 9")
})
