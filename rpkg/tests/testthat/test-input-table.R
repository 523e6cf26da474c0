days <- as.Date("2024-01-20") + 0:15
read_table_of <- function(data, formula = y ~ 1, time = NULL) {
  read_input(formula, data, "poisson", list(time = substitute(time), env = globalenv()))
}

test_that("a column of times that is not used is named", {
  newest_first <- data.frame(y = step_counts, "sold on" = rev(days), check.names = FALSE)
  expect_message(read_table_of(newest_first), "`sold on`.*newest first.*time = `sold on`")
  for (when in list(days, format(days, "%d/%m/%Y"), factor(sprintf("2024-W%02d", 1:16)))) {
    expect_message(read_table_of(data.frame(y = step_counts, when)), "`when` holds times")
  }
  expect_message(read_table_of(data.frame(y = step_counts, Year = 2016:2001)), "`Year`")
  expect_silent(read_table_of(newest_first, time = `sold on`))
  others <- data.frame(y = step_counts, shop = "north", month = rep(1:4, 4), id = 2e5 + 1:16 * 7)
  expect_silent(read_table_of(others))
})

test_that("a row of totals is named, with or without `time`", {
  for (label in c("Total", "GRAND TOTAL:", "Sum")) {
    data <- data.frame(month = c(sprintf("2024-%02d", 1:12), label), y = c(1:12, 78))
    expect_refusal(read_table_of(data), "Row 13 is labelled")
    expect_refusal(read_table_of(data, time = month), "Row 13 is labelled")
  }
  data$month[13] <- "Gesamt"
  expect_refusal(dglmppm(y ~ 1, data, time = month), "row 13 is \"Gesamt\"")
  expect_warning(read_table_of(data.frame(y = c(1:30, 465), note = "")), "Row 31 is the sum")
  expect_silent(read_table_of(data.frame(y = 1:12, sex = "Total")))
})

test_that("new rows with their times under another name are refused", {
  state <- dglmppm_online(
    y ~ 1, data.frame(y = step_counts, day = days), poisson(), time = day, particles = 100, seed = 1
  )
  expect_refusal(advance(state, data.frame(y = 3:4, date = days[15:16])), "`date`.*`day`")
  expect_refusal(advance(state, data.frame(y = 3, Day = "2024-02-05")), "`Day`.*`day`")
  expect_refusal(predict(state, newdata = data.frame(date = days[16] + 9)), "`date`")
  expect_identical(advance(state, data.frame(y = 3, note = "late"))$steps, 17)
})
