transform_of <- function(left, ...) {
  data <- data.frame(y = c(0.2, 0.5, 0.7, 0.4), x = 1:4)
  model <- build_model(
    stats::as.formula(call("~", left, 1), list2env(list(...))), data, "gaussian",
    dglmppm_prior(), NULL, NULL, list(env = globalenv())
  )
  c(response_transform(model), list(y = model$series$y))
}

test_that("transformations with constants are undone", {
  lefts <- expression(
    log(y + 1), qlogis(y), stats::qnorm(y), log(y, 10), 100 * log(y), I(y^(1 / 3)), -log10(y),
    asin(sqrt(y)), log(k + y) / 2, asinh(y), (1 - y) / 3, log1p(y)
  )
  for (left in lefts) {
    transform <- transform_of(left, k = 3)
    expect_identical(transform$original, quote(y))
    expect_equal(transform$undo(transform$y), c(0.2, 0.5, 0.7, 0.4))
  }
  expect_identical(transform_of(quote(log(y / x)))$original, quote(y / x))
  expect_equal(transform_of(quote(100 * log10(y + 1)))$log_unit, 100 / log(10))
  expect_null(transform_of(quote(sqrt(y)))$log_unit)
})

test_that("others are not", {
  for (left in expression(rank(y), 1 / y, y^2, y - mean(y), log(y) + x, log(log(y + 2) + x))) {
    expect_null(transform_of(left)$undo)
  }
  expect_refusal(predict(quick(rank(Nile) ~ 1), scale = "original"), "`rank\\(Nile\\)`")
})

test_that("a bare series is undone too, with its constants as they were", {
  shift <- 5
  fit <- quick(log(lynx + shift))
  shift <- 500
  original <- predict(fit, 2, paths = 500, scale = "original")
  expect_equal(original$median, exp(predict(fit, 2, paths = 500)$median) - 5)
  expect_identical(attr(original, "labels")$y, "lynx")
  expect_refusal(predict(quick(diff(log(lynx))), scale = "original"), "diff\\(log\\(lynx\\)\\)")
})

test_that("a falling transformation keeps its limits in order", {
  forecast <- predict(quick(-log(Nile) ~ 1), 2, paths = 500, scale = "original")
  expect_true(all(forecast$lower < forecast$median & forecast$median < forecast$upper))
  expect_true(all(attr(forecast, "fan")$p10 < attr(forecast, "fan")$p90))
})
