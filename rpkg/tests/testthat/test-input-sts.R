skip_if_not_installed("surveillance")
set.seed(1)
weeks <- as.Date("2020-01-06") + 7 * 0:39
people <- cbind(north = 1000 + 100 * 1:40, south = 2000)
counts <- matrix(rpois(80, people / 100), 40, dimnames = dimnames(people))
cases <- surveillance::sts(counts, epoch = weeks, population = people)

test_that("a unit brings its dates, and a population that varies", {
  y <- counts[, 1]
  plain <- quick(y ~ 1, family = "negbin", time = weeks, offset = log(people[, 1]), iter = 5)
  expect_same_fit(fit <- quick(cases[, 1], iter = 5), plain)
  expect_equal(change_probs(fit)$time, weeks[-40])
  expect_same_fit(quick(observed ~ 1, cases[, 1], iter = 5), plain)
  expect_same_fit(quick(cases[, 2], iter = 5), quick(counts[, 2], family = "negbin", iter = 5))
  expect_identical(quick(cases[, 2], family = poisson(), iter = 1)$model$family, "poisson")
  expect_refusal(quick(cases), "2 units.*dglmppm_many")
  monthly <- surveillance::sts(counts[, 2], start = c(2001, 3), frequency = 12)
  expect_output(print(quick(monthly ~ season(), iter = 5)), "Mar 2001 to Jun 2004")
})

test_that("an online state takes later weeks with their populations", {
  for (state in list(
    dglmppm_online(cases[1:30, 1], particles = 200),
    dglmppm_online(observed ~ 1, cases[1:30, 1], particles = 200)
  )) {
    trace <- advance(state, cases[31:40, 1], trace = TRUE)$trace
    expect_equal(trace$time, weeks[31:40])
    expect_near(trace$expected / people[31:40, 1], 0.01, 0.002)
  }
})

test_that("many units are fitted by name, with their episodes", {
  skip_if_not_installed("future")
  surveillance::observed(cases)[20:23, "south"] <- 70
  many <- suppressWarnings(dglmppm_many(cases, iter = 50, chains = 2, seed = 1))
  expect_equal(
    episodes(many)[c("unit", "first_time")], data.frame(unit = "south", first_time = weeks[20])
  )
  expect_near(coef(many$fits$north), log(0.01), 0.2)
  expect_output(print(many), "1 episode")
  expect_identical(episodes(replace(many, "episodes", list(NULL))), episodes(many))
})

test_that("the national outbreak of Salmonella Newport raises alarms against a steady threshold", {
  utils::data("salmNewport", package = "surveillance", envir = environment())
  germany <- surveillance::aggregate(salmNewport, by = "unit")
  state <- dglmppm_online(germany[171:380, ], seed = 1)
  trace <- advance(state, germany[381:412, ], trace = TRUE)$trace
  expect_identical(trace$alarm[-29], 1:31 > 28)
  expect_lte(max(trace$threshold), 11)
})
