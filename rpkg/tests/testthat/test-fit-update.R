set.seed(1)
data <- data.frame(day = 1:30, x = rnorm(30), z = rnorm(30), y = rnorm(30))
both <- quick(y ~ x + z, data)

test_that("a fit made inside a function is updated with that function's variables", {
  inner <- function(form, rows, ...) {
    without_convergence(dglmppm(form, rows, iter = 200, chains = 2, warmup = 150, ...))
  }
  start <- 1
  fit <- unserialize(serialize(inner(y ~ x, data, seed = start), NULL))
  expect_same_fit(without_convergence(update(fit, . ~ . + z)), both)
  expect_same_fit(without_convergence(update(fit)), fit)
  expect_identical(nobs(without_convergence(update(fit, data = data[1:20, ]))), 20L)
})

test_that("a dot and `formula.` work as for lm", {
  fit <- quick(y ~ ., data, time = day)
  expect_same_fit(without_convergence(update(fit, formula. = . ~ . - z)), quick(y ~ x, data))
  expect_same_fit(without_convergence(update(fit, formula = ~.)), both)
  data <- data[1:25, ]
  expect_identical(nobs(without_convergence(update(fit))), 25L)
})

test_that("a fit leaves the caller's formula as it was", {
  y <- step_counts
  formula <- y ~ 1
  quick(formula, iter = 4)
  expect_identical(environment(formula), environment())
})
