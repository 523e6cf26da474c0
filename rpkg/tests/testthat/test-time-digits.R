months <- seq(as.Date("2020-01-01"), by = "month", length.out = 40)
days <- as.Date("2021-03-01") + 0:39
times_of <- function(x) c(bare_times(read_times(x)))

test_that("digits with a full year are dates, as text or as the numbers that a file gives", {
  cases <- list("%m.%Y" = months, "%m%Y" = months, "%d%m%Y" = days, "%m%d%Y" = days)
  for (form in names(cases)) {
    text <- format(cases[[form]], form)
    expect_equal(times_of(text), cases[[form]])
    expect_equal(times_of(rev(as.numeric(text))), rev(cases[[form]]))
  }
  hours <- as.POSIXct("2021-03-01 20:00", "UTC") + 3600 * 0:9
  expect_equal(as.numeric(times_of(format(hours, "%Y%m%d%H"))), as.numeric(hours))
  expect_refusal(read_times(format(months, "%d%m%Y")), "ambiguous")
})

test_that("later times are read in the same way", {
  data <- data.frame(day = as.integer(format(days, "%d%m%Y")), y = rep_len(step_counts, 40))
  state <- dglmppm_online(y ~ 1, data[1:33, ], poisson(), time = day, particles = 100, seed = 1)
  expect_equal(current_level(advance(state, data[34, ]))$time, days[34])
})

test_that("other spellings are refused by name, unless they are said to be numbers", {
  for (form in c("%y%m%d", "%d%m%y", "%m%d%y")) {
    expect_refusal(suppressMessages(read_times(format(days, form))), "two-digit year")
  }
  expect_refusal(suppressMessages(read_times(format(days - 425, "%y%m%d"))), "two-digit year")
  expect_refusal(read_times(format(months, "%m.%y")), "turns back from 12.2 to 1.21")
  expect_refusal(read_times(format(days, "%d.%m")), "turns back")
  numbers <- as.numeric(format(days, "%y%m%d"))
  expect_equal(times_of(as_calendar(numbers, "number")), numbers)
})

test_that("plain numbers stay so, however uneven or shuffled", {
  set.seed(1)
  for (numbers in list(runif(30), sample(500, 40), c(21:40, 1:18), c(1.2, 2.2, 4.2), 60:1 * 1e5)) {
    expect_equal(times_of(numbers), numbers)
  }
})

test_that("UTC offsets leave days as they were written, and hours as instants", {
  text <- format(as.POSIXct(format(days), "Europe/Berlin"), "%FT%T%z")
  data <- data.frame(text, y = rep_len(step_counts, 40))
  expect_silent(
    state <- dglmppm_online(y ~ 1, data[1:39, ], poisson(), time = text, particles = 100, seed = 1)
  )
  expect_equal(current_level(advance(state, data[40, ]))$time, days[40])
  hours <- as.POSIXct("2021-03-27 20:00", "Europe/Berlin") + 3600 * 0:15
  expect_equal(as.numeric(times_of(format(hours, "%FT%T%z"))), as.numeric(hours))
  winter <- read_times(format(hours[1:5], "%FT%T%z"))
  expect_identical(format(winter[5], "%F %R"), "2021-03-28 00:00")
})

test_that("dates with parts of a day are date-times", {
  forecast <- predict(fit_at(days[1] + 0:15 / 2), 3, paths = 100)
  expect_equal(as.numeric(forecast$time), 86400 * (as.numeric(days[1]) + 16:18 / 2))
  expect_equal(times_of(days + 0.5), days)
})
