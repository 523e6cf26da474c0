set.seed(1)
shop <- data.frame(day = as.Date("2023-01-01") + 0:239)
events <- data.frame(
  holiday = c(rep(c("fair", "feast", "fast"), 3), "jubilee"),
  date = shop$day[1] + c(10, 30, 55, 110, 130, 155, 242, 244, 246, 248)
)
effects <- c(fair = 0.4, feast = 0.5, fast = 0.8)
kind <- match(events$holiday[match(shop$day, events$date)], names(effects), 4)
shop$y <- rpois(240, 400 * c(effects, 1)[kind])
fit_with <- function(events, iter = 3) {
  quick(y ~ holidays(events), shop, poisson(), day, iter = iter)
}
fit <- fit_with(events, 200)

test_that("each holiday has its own effect, and a new one takes the others'", {
  made <- predict(fit, 9, paths = 2000)
  expect_near(made$median[-9] / 400, c(1, 1, 0.4, 1, 0.5, 1, 0.8, 1), 0.07)
  expect_near(made$median[9] / 400, 0.55, 0.12)
  expect_gt(made$upper[9] / made$lower[9], 2 * made$upper[3] / made$lower[3])
  expect_identical(c(nrow(outliers(fit)), nrow(change_points(fit))), c(0L, 0L))
  part <- subset(generics::components(fit), component == "holidays")
  expect_equal(part$time[part$mean != 0], events$date[1:6])
  expect_near(part$mean[11], log(0.4), 0.15)
  expect_equal(plot_data(fit, 0.95)$holidays, events$date[1:6])
  expect_equal(attr(made, "holidays"), events$date)
})

test_that("shrinkage is that of a normal hierarchy", {
  prior <- still_prior(dispersion = 900)
  fit <- quick(y ~ holidays(events), shop, time = day, prior = prior, iter = 1500)
  x <- fit$model$series$x
  limits <- log(fit$model$prior$parts$terms[[3]]$amplitude$parameters[1:2])
  start <- fit$model$prior$state
  given_sd <- vapply(exp(seq(limits[1], limits[2], length.out = 200)), function(sd) {
    variances <- replace(diag(start$C0), 3:6, sd^2)
    precision <- crossprod(x) / 900 + diag(1 / variances)
    score <- crossprod(x, shop$y - x %*% start$m0) / 900
    shift <- solve(precision, score)
    c((sum(score * shift) - log(det(precision) * prod(variances))) / 2, start$m0 + shift)
  }, numeric(7))
  weights <- proportions(exp(given_sd[1, ] - max(given_sd[1, ])))
  expect_near(coef(fit), drop(given_sd[-1, ] %*% weights), 1.5)
})

test_that("tables are read as people keep them", {
  plain <- fit_with(events)
  typed <- data.frame(
    Holiday = c(events$holiday[1:3], paste(toupper(events$holiday[-(1:3)]), ""), "", "fair"),
    ds = c(format(events$date, "%d %B %Y"), "", "11 January 2023")
  )
  expect_same_fit(fit_with(typed), plain)
  two <- y ~ holidays(events[1:4, ]) + holidays(events[-(1:4), ])
  expect_same_fit(quick(two, shop, poisson(), day, iter = 3), plain)
  x <- fit_with(cbind(events, lower_window = -1, upper_window = c(2, rep(0, 9))))$model$series$x
  expect_equal(which(x[, "holidays()fair -1"] == 1), c(10, 110))
  expect_equal(which(x[, "holidays()fair +2"] == 1), 13)
  expect_equal(sum(x[, "holidays()(nearby)"]), 8)
  weekly <- quick(y ~ holidays(events), shop[7 * 0:33 + 1, ], poisson(), day, iter = 1)
  expect_equal(which(weekly$model$series$x[, "holidays()fair"] == 1), c(2, 16))
})

test_that("countries come with their days in lieu", {
  skip_if_not_installed("timeDate")
  days <- country_holidays("uk", as.Date("2021-06-01"))
  expect_setequal(
    format(days$date[format(days$date, "%Y") == 2021], "%m%d"),
    c("0101", "0402", "0405", "0503", "0531", "0830", "1225", "1226", "1227", "1228")
  )
  expect_equal(days$holiday[days$date == "2021-12-27"], "ChristmasDay")
  x <- fit_with("US")$model$series$x
  expect_equal(shop$day[x[, "holidays()MemorialDay"] == 1], as.Date("2023-05-29"))
  for (country in c("CH", "DE", "FR", "IT")) {
    expect_true(as.Date("2024-04-01") %in% country_holidays(country, shop$day)$date)
  }
})

test_that("holidays serve online states and effects", {
  state <- dglmppm_online(y ~ holidays(events), shop[1:100, ], poisson(), day, particles = 200)
  expect_near(predict(advance(state, shop[101:240, ]), 3, paths = 500)$median[3], 160, 30)
  effect <- without_convergence(intervention_effect(
    y ~ holidays(events), shop, poisson(), day, iter = 50, chains = 2, seed = 1,
    after = shop$day[100]
  ))
  expect_near(median(effect$counterfactual[, 11]), 160, 40)
})

test_that("a table that ends too soon is told, and a bad one refused", {
  expect_silent(predict(fit, 30, paths = 100))
  expect_warning(predict(fit, 150, paths = 100), "ends on 2023-09-06, before the forecast does")
  expect_warning(predict(fit_with(events[1:6, ]), 1, paths = 100), "ends on 2023-06-05")
  bad <- transform(events, date = replace(format(date), 4, "soon"))
  expect_refusal(fit_with(bad), "dates of `holidays\\(\\)` cannot be read.*row 4 is \"soon\"")
  expect_refusal(fit_with(transform(events, date = 1:10)), "must name days")
  expect_refusal(fit_with(events["date"]), "needs the columns `holiday` and `date`")
  expect_refusal(fit_with(cbind(events, lower_window = 1)), "`lower_window`.*0 to -50")
  expect_refusal(fit_with("Atlantis"), "knows the countries")
  expect_refusal(quick(y ~ holidays(events), shop), "needs dates")
  expect_refusal(quick(y ~ holidays(events):day, shop, time = day), "stand alone")
})
