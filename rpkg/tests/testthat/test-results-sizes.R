counts <- withr::with_seed(1, rpois(80, rep(c(20, 40), each = 40)))
after <- rep(0:1, each = 40)
flat <- dglmppm_prior(change = 0, drift = 1, outliers = 0, autocorrelation = 0, overdispersion = 0,
                      jump_sd = 1)

test_that("at a known break the ratio and its interval are those of glm()", {
  wald <- function(model) unname(exp(c(coef(model)[2], confint.default(model)[2, ])))
  ratios <- function(...) unlist(change_points(...)[c("ratio", "ratio_lower", "ratio_upper")])
  fit <- quick(counts, family = poisson(), prior = flat, breaks = 40)
  expect_near(ratios(fit) / wald(glm(counts ~ after, poisson)), 1, 0.025)
  expect_output(print(fit), "size \\+\\d+.* \\(\\+\\d+.*%\\)")
  expect_refusal(change_points(fit, ratio = "odds"), "not the Poisson")
  shares <- cbind(counts, 100 - counts)
  fit <- quick(shares, family = binomial(), prior = flat, breaks = 40)
  expect_near(ratios(fit, ratio = "odds") / wald(glm(shares ~ after, binomial)), 1, 0.03)
  expect_near(ratios(fit) / wald(glm(shares ~ after, binomial("log"))), 1, 0.025)
})

test_that("a ratio is of the original quantity, and missing where it has no meaning", {
  data <- data.frame(y = counts)
  change <- change_points(quick(log10(y) ~ 1, data))
  expect_equal(change$ratio_upper, 10^change$size_upper)
  for (formula in c(sqrt(y) ~ 1, log(y + 1) ~ 1, I(y - 30) ~ 1)) {
    change <- change_points(quick(formula, data))
    expect_true(is.na(change$ratio) && change$size_lower > 0)
  }
})

test_that("the discount model has sizes' intervals too", {
  change <- change_points(quick(counts, family = poisson(), prior = published_prior()))
  expect_true(change$ratio_lower < 2 && change$ratio_upper > 2 && change$ratio_lower > 1)
})

test_that("summary, tidy and confint give coefficients, and the time of one that changes", {
  skip_if_not_installed("generics")
  data <- withr::with_seed(1, data.frame(x = rnorm(80), z = rnorm(80), e = rnorm(80, 0, 0.3)))
  fit <- quick(I(x * (1 - 2 * after) + z + e) ~ x + z, data, fixed = ~z)
  table <- summary(fit, exponentiate = TRUE)$coefficients
  expect_near(log(table$mean[table$term != "(Intercept)"]), c(1, -1, 1), 0.2)
  expect_identical(is.na(table$time[table$term != "(Intercept)"]), c(FALSE, FALSE, TRUE))
  expect_output(print(summary(fit)), "x at 20")
  tidied <- generics::tidy(fit, exponentiate = TRUE, index = 10)
  expect_equal(tidied$estimate[tidied$term == "x"], exp(coef(fit, index = 10))[["x"]])
  expect_identical(tidied$time[tidied$term == "x"], 10L)
  expect_identical(names(dimnames(confint(fit, "x", index = 10)))[1], "at 10")
  expect_null(names(dimnames(confint(fit, "z"))))
})

test_that("outliers and levels can be told on the original scale", {
  fit <- quick(log(y) ~ 1, data.frame(y = replace(counts, 10, 200)))
  expect_equal(outliers(fit, scale = "original")$observed[1], 200)
  expect_output(print(fit, scale = "original"), "200 where \\d\\d")
  expect_equal(fitted(fit, scale = "original"), exp(fitted(fit)))
  expect_equal(plot_data(fit, 0.9, response_transform(fit$model))$band$y[10], 200)
})
