test_that("the Nile and coal give their known changes", {
  nile <- dglmppm(Nile, seed = 1)
  expect_equal(change_points(nile)$time, 1898)
  expect_near(change_points(nile)$size, -248, 25)
  expect_identical(nrow(change_points(nile, min_size = 300)), 0L)
  expect_named(change_points(nile, min_prob = 1), names(change_points(nile)))
  coal <- dglmppm(disasters ~ 1, coal_disasters, poisson(), time = year, seed = 1)
  change <- change_points(coal)
  expect_identical(nrow(change), 1L)
  expect_near(change$time, 1890, 5)
  draws <- posterior_draws(coal, "changes")[3 + change$lower:change$upper]
  expect_equal(change$prob, mean(rowSums(draws) > 0))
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
    change <- change_points(quick(rnorm(90, ramp, 0.3)))
    expect_near(change$size, 5, 1)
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

test_that("one missed change does not hide the others", {
  level <- rep(rep(c(0, 1), 10), each = 25)
  path <- list(position = cbind(level), variance = rep(0.01, 500), horizon = 50, spread = 0.5)
  sites <- setdiff(1:19 * 25, 250)
  changes <- data.frame(index = sites, lower = sites, upper = sites, impact = 1, known = FALSE)
  expect_identical(drop_routine(changes, path)$index, sites)
})

test_that("a change of effect with no change of mean has an impact", {
  set.seed(3)
  x <- rep(c(-1, 1), 50)
  change <- change_points(quick(rnorm(100, x * rep(c(2, -2), each = 50)) ~ x))
  expect_near(change$index, 50, 1)
  expect_near(c(change$size, change$impact), c(0, 4), 0.6)
})
