set.seed(1)
data <- data.frame(date = format(as.Date("2024-01-01") + 0:39), x = rnorm(40), y = rnorm(40))

test_that("a dot leaves out the time, and too many coefficients warn", {
  fit <- quick(y ~ ., data, time = date)
  expect_same_fit(fit, quick(y ~ x, data))
  expect_same_fit(quick(y ~ . - x, data, time = "date"), quick(y ~ 1, data))
  expect_same_fit(quick(y ~ ., data[-2], time = date), quick(y ~ 1, data))
  expect_warning(quick(y ~ ., data[1:8, ], iter = 4), "9 coefficients for 8.*`date` is the time")
})

test_that("a lag that shifts nothing warns, and a real one costs the first rows", {
  expect_warning(quick(y ~ lag(y, -1), data, iter = 4), "regressed on itself.*head\\(y, -1\\)")
  expect_warning(quick(y ~ abs(stats::lag(x)), data, iter = 4), "shifts no values")
  lag <- function(x, n) c(rep(NA, n), head(x, -n))
  expect_message(fit <- quick(y ~ lag(y, 2), data), "2 rows at the start")
  expect_identical(c(nobs(fit), length(fitted(fit))), c(38L, 40L))
  expect_refusal(intervention_effect(y ~ lag(y, 1), data, after = 30), "both sides")
})

test_that("a yes-or-no response names its family", {
  expect_refusal(dglmppm(y > 0 ~ 1, data), "family = binomial")
  expect_refusal(dglmppm(factor(y > 0) ~ 1, data, poisson()), "family = binomial")
})

test_that("ordered factors follow options(contrasts), and odd names can be fixed", {
  data$grade <- ordered(rep_len(1:3, 40))
  withr::local_options(contrasts = c("contr.sum", "contr.treatment"))
  expect_named(coef(quick(y ~ grade, data)), names(coef(lm(y ~ grade, data))))
  names(data)[2] <- "a`b"
  for (fixed in list("a`b", ~`a\`b`)) {
    expect_identical(quick(y ~ `a\`b`, data, fixed = fixed, iter = 4)$model$fixed, 2L)
  }
})

test_that("a spreadsheet's blank rows are left out", {
  text <- c("week,y", sprintf("2021-W%02d,%d", 1:16, step_counts))
  table <- read.csv(text = c(text[1:5], ",", text[-1:-5], " "))
  expect_message(fit <- quick(y ~ 1, table, poisson(), time = week), "Left out 2 rows")
  expect_same_fit(fit, quick(step_counts, family = poisson()))
})
