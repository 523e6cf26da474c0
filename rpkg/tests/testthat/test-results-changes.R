test_that("the Nile and coal give their known changes", {
  nile <- dglmppm(Nile, seed = 1)
  expect_equal(change_points(nile)$time, 1898)
  expect_near(change_points(nile)$size, -248, 25)
  expect_identical(nrow(change_points(nile, min_size = 300)), 0L)
  expect_named(change_points(nile, min_prob = 1), names(change_points(nile)))
  coal <- dglmppm(disasters ~ 1, coal_disasters, poisson(), time = year, seed = 1)
  changes <- change_points(coal)
  # A second, smaller fall in the 1940s is about as likely as not.
  expect_true(all(changes$time[-1] %in% 1940:1952))
  change <- changes[1, ]
  expect_near(change$time, 1890, 5)
  draws <- posterior_draws(coal, "changes")[3 + change$lower:change$upper]
  expect_near(change$prob, mean(rowSums(draws) > 0) + 0.075, 0.076)
})

test_that("a change is indexed by the last old observation", {
  for (family in setdiff(all_families, "binomial")) {
    fit <- quick(c(rep(1, 7), rep(50, 5)), family = family)
    expect_identical(change_points(fit)$index, 7L)
    expect_identical(which.max(change_probs(fit)$prob), 7L)
    expect_output(print(fit), "between 7 and 8")
  }
})

test_that("a ramp is one change at most, and a spike is none", {
  set.seed(1)
  ramp <- c(rep(4, 40), seq(4, 9, length.out = 10), rep(9, 40))
  for (i in 1:3) {
    expect_lte(nrow(change_points(quick(rpois(90, ramp), family = poisson()))), 1)
    y <- rnorm(90, ramp, 0.3)
    # Jumps six steps apart are joined or not by Monte Carlo error in their intervals.
    counts <- vapply(1:3, function(seed) {
      fit <- quick(y, seed = seed)
      change <- change_points(fit)
      expect_near(sum(change$size, fit_report(fit)$movements$gradual), 5, 1)
      nrow(change)
    }, 0)
    expect_lte(median(counts), 1)
    spiked <- replace(rpois(60, 5), 30, 60)
    for (least in c(1, 5)) {
      fit <- quick(spiked, family = poisson(), prior = dglmppm_prior(min_length = least))
      expect_identical(nrow(change_points(fit)), 0L)
    }
  }
})

test_that("staircases, brief outbreaks and rises from zero are reported", {
  set.seed(2)
  stairs <- quick(rnorm(200, rep(1:10 * 8, each = 20)))
  expect_identical(change_points(stairs)$index, 1:9 * 20L)
  outbreak <- quick(rpois(500, rep(c(5, 30, 5), c(200, 8, 292))), family = poisson())
  expect_identical(change_points(outbreak)$index, c(200L, 208L))
  rise <- quick(rpois(120, rep(c(0, 8, 60), each = 40)), family = poisson())
  expect_identical(change_points(rise)$index, c(40L, 80L))
})

test_that("a change of effect with no change of mean has an impact", {
  set.seed(3)
  x <- rep(c(-1, 1), 50)
  change <- change_points(quick(rnorm(100, x * rep(c(2, -2), each = 50)) ~ x))
  expect_near(change$index, 50, 1)
  expect_near(c(change$size, change$impact), c(0, 4), 0.6)
  expect_identical(change$kind, "coefficient")
  expect_identical(change$slope_change, NA_real_)
})

test_that("spikes are outliers and do not hide a step, in every family", {
  set.seed(1)
  for (family in all_families) {
    eta <- replace(rep(c(-1, 0.5), each = 60), c(20, 90), c(3.5, -4.5))
    fit <- quick(draw_response(family, eta), family = family)
    expect_near(change_points(fit)$index, 60, 2)
    # Among 120 ordinary values, one may be about as likely an outlier as not.
    found <- outliers(fit, min_prob = 0.8)
    expect_named(found, c("index", "time", "prob", "observed", "expected"))
    expect_identical(found$index, c(20L, 90L))
    expect_near(found$expected / fitted(fit)[c(20, 90)], 1, 0.02)
    expect_output(print(fit), "[23] outliers:.*  at 20: .*  at 90: ")
  }
  coded <- quick(replace(rnorm(100, rep(c(0, 3), each = 50)), 30, 999999999))
  expect_near(change_points(coded)$size, 3, 0.6)
  expect_identical(outliers(coded)$index, 30L)
  expect_identical(nrow(outliers(quick(Nile, prior = published_prior(m0 = 900, C0 = 1e5)))), 0L)
})

test_that("a flight of small stairs is not taken for drift", {
  set.seed(1)
  changes <- change_points(dglmppm(rep(1:15, each = 10) + rnorm(150, 0, 0.3)))
  expect_near(changes$index, 1:14 * 10, 1)
  expect_near(changes$size, 1, 0.3)
})

test_that("a jump on a slope is found, and the slope is mentioned", {
  set.seed(1)
  fit <- quick(0.15 * 1:200 + 4 * (1:200 > 80) + rnorm(200))
  expect_identical(change_points(fit)$index, 80L)
  expect_near(change_points(fit)$size, 4, 0.8)
  expect_output(print(fit), "level also rises gradually between 1 and 200")
})

test_that("a brief dip is named", {
  set.seed(1)
  fit <- quick(replace(rnorm(96, 1000, 40), 61:62, c(300, 320)))
  expect_identical(outliers(fit)$index, 61:62)
})

test_that("a change of variance is found, with or without one of the mean", {
  set.seed(1)
  fit <- quick(rnorm(200, 0, rep(c(1, 5), each = 100)))
  expect_identical(change_points(fit)$kind, "variance")
  expect_near(change_points(fit)$index, 100, 3)
  expect_output(print(fit), "noise sd from")
  pearson <- residuals(fit, pearson = TRUE)
  expect_near(c(sd(pearson[1:95]), sd(pearson[106:200])), 1, 0.15)
  expect_no_warning(fit <- dglmppm(c(rep(0, 80), rnorm(40, 500, 50))))
  change <- change_points(fit)
  expect_identical(c(change$lower, change$upper, change$kind), c("80", "80", "level"))
  expect_near(change$size, 500, 25)
})

test_that("a kink is a change of slope, not a jump", {
  set.seed(1)
  y <- c(0.5 * 1:8, rep(4, 12)) + rnorm(20, 0, 0.2)
  change <- change_points(dglmppm(y ~ trend()))
  expect_identical(change$kind, "slope")
  expect_near(c(change$size, change$slope_change), c(0, -0.5), 0.15)
})

test_that("a season can break by itself", {
  set.seed(1)
  y <- rep(c(2, 6), each = 60) * cospi(1:120 / 2) + rnorm(120, 0, 0.5)
  change <- change_points(quick(y ~ season(4), iter = 400))
  expect_identical(change$kind, "season")
  expect_near(c(change$index, change$size), c(60, 0), c(2, 0.5))
})

test_that("holidays are outliers in a weekly pattern", {
  set.seed(1)
  holidays <- c(20L, 53L, 84L, 85L, 91L)
  m <- c(400, 410, 400, 390, 350, 170, 200) * rep(c(1, 1.3), c(50, 90))
  y <- rnbinom(140, mu = m * replace(rep(1, 140), holidays, 0.35), size = 200)
  fit <- dglmppm(y ~ season(7), family = "negbin")
  expect_identical(change_points(fit)$index, 50L)
  expect_identical(outliers(fit)$index, holidays)
})

test_that("overdispersed proportions need no other family", {
  set.seed(1)
  y <- rbinom(120, 20000, plogis(rnorm(120, rep(c(-3, -2.75), each = 60), 0.08)))
  expect_silent(fit <- quick(cbind(y, 20000 - y) ~ 1, family = binomial()))
  expect_identical(change_points(fit)$index, 60L)
})

test_that("gradual movement is described, and noise is not", {
  set.seed(1)
  yes <- rbinom(150, 200, plogis(-3 + 2 * plogis((1:150 - 75) / 20)))
  fit <- quick(cbind(yes, 200 - yes) ~ 1, family = binomial())
  text <- paste(capture.output(print(fit)), collapse = " ")
  expect_match(text, "No abrupt change.*rate rises gradually.*about [45].?\\d*% +to +about +2[4-8]")
  expect_false(any(grepl("gradually", capture.output(print(quick(rnorm(150)))))))
  wandering <- quick(cumsum(rnorm(300, 0, 0.3)) + rnorm(300))
  expect_identical(nrow(change_points(wandering)), 0L)
  expect_output(print(wandering), "gradually")
})

test_that("the discount model's report has the same columns", {
  prior <- dglmppm_prior(evolution = "discount")
  change <- change_points(quick(Nile, prior = prior, iter = 1000))
  expect_identical(list(change$time, change$kind), list(1898, "level"))
  set.seed(1)
  spiked <- quick(replace(rpois(60, 5), 30, 60), family = poisson(), prior = prior)
  expect_identical(nrow(change_points(spiked)), 0L)
})
