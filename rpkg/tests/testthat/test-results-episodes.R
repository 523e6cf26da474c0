test_that("an outbreak among zeros is an episode, whatever explains it", {
  y <- replace(numeric(104), c(9, 30, 44:47, 80), c(1, 1, 2, 7, 9, 1, 1))
  fit <- quick(ts(y, start = 1901), family = poisson())
  found <- episodes(fit)
  expect_identical(c(found$first, found$first_time, found$ongoing), c(44, 1944, 0))
  expect_near(c(found$last, found$excess), c(46.5, 18.3), c(0.5, 1))
  expect_true(found$prob > 0.95 && found$lower < found$excess && found$excess < found$upper)
  expect_output(print(fit), "1 episode:\n  from 1944 to 194[67]: 1\\d.* more than expected")
  expect_identical(summary(fit)$episodes, found)
  expect_equal(plot_data(fit, 0.95)$episodes$start, 1943.5)
})

test_that("each family has episodes either way, of the right size, and noise has none", {
  set.seed(1)
  shift <- -2 * (1:100 %in% 21:28) + 2 * (1:100 %in% 66:71)
  for (family in all_families) {
    calm <- draw_response(family, numeric(100))
    expect_identical(nrow(episodes(quick(calm, family = family, iter = 60))), 0L)
    y <- draw_response(family, shift)
    found <- episodes(suppressWarnings(quick(y, family = family, iter = 60)), level = 0.999)
    expect_near(c(found$first, found$last), c(21, 66, 28, 71), 1.5)
    y <- as.matrix(y)[, 1]
    usual <- mean(as.matrix(draw_response(family, numeric(1e4)))[, 1])
    truth <- mapply(function(first, last) sum(y[first:last] - usual), found$first, found$last)
    expect_true(all(found$lower < truth & truth < found$upper))
  }
})

test_that("a season and a trend are no episodes, and hide none", {
  set.seed(1)
  y <- rnorm(120, 0.3 * 1:120 + 8 * cospi(1:120 / 6) + 4 * (1:120 %in% 64:68))
  found <- episodes(quick(y ~ trend() + season(12, 1), iter = 60))
  expect_near(c(found$first, found$last, found$excess), c(64, 68, 20), c(1, 1, 6))
})

test_that("a spike and a lasting step are none, and a late rise is under way", {
  set.seed(1)
  y <- rnorm(100) + 5 * (1:100 > 50) + 12 * (1:100 == 20)
  expect_identical(nrow(episodes(quick(y, iter = 60))), 0L)
  fit <- quick(y + 6 * (1:100 > 97), iter = 60)
  expect_equal(episodes(fit)[c("first", "ongoing")], data.frame(first = 98, ongoing = TRUE))
  expect_output(print(fit), "still under way")
  expect_refusal(episodes(fit, min_prob = 2), "`min_prob`")
})

test_that("an episode that has ended leaves the forecast as it was", {
  set.seed(1)
  y <- rpois(100, 3)
  outbreak <- replace(y, 88:91, c(9, 41, 45, 17))
  ahead <- function(y) predict(suppressWarnings(quick(y, family = poisson())), 8, paths = 4000)[8, ]
  expect_near(unlist(ahead(outbreak)[c("mean", "upper")]), c(mean(y), 7), c(0.3, 1))
})

test_that("a step that drift could follow counts the draws in which it does", {
  set.seed(1)
  fit <- quick(rnorm(100) + (1:100 > 50), iter = 1000)
  change <- change_points(fit, min_prob = 0.3)
  breaks <- as.matrix(posterior_draws(fit, "changes")[-(1:3)])[, change$lower:change$upper]
  expect_gt(change$prob, mean(rowSums(breaks) > 0) + 0.05)
  ramps <- replicate(6, nrow(change_points(quick(rnorm(100) + 0.02 * 1:100))))
  expect_lte(sum(ramps), 2)
})

test_that("a step among missing responses lies somewhere in the gap", {
  set.seed(1)
  change <- change_points(quick(c(rnorm(50), rep(NA, 500), rnorm(50, 4))))
  expect_identical(c(change$index, change$lower, change$upper), c(50L, 50L, 550L))
  expect_near(change$size, 4, 0.7)
})

test_that("a late step is no episode for its last value's chance return", {
  set.seed(1)
  y <- replace(rnorm(60, 3 * (1:60 > 45)), 60, 0)
  expect_identical(nrow(episodes(quick(y))), 0L)
})
