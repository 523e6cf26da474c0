skip_if_not_installed("generics")

brief <- function(..., seed = 1) {
  call <- match.call()
  call[[1]] <- quote(intervention_effect)
  call[c("iter", "chains", "seed", "warmup")] <- list(300, 2, seed, 100)
  without_convergence(eval(call, parent.frame()))
}

set.seed(1)
sales <- data.frame(day = as.Date("2024-01-01") + 0:79, price = rnorm(80), open = runif(80, 1, 2))
sales$sold <- rpois(80, with(sales, open * 50 * exp(-price / 3) * rep(c(1, 0.7), c(60, 20))))
measure <- function(data, ...) {
  brief(sold ~ price + offset(log(open)), data, poisson(), time = day, after = "2024-02-29", ...)
}
effect <- measure(sales)

test_that("the effect is recovered in every family", {
  set.seed(2)
  for (family in all_families) {
    y <- as.matrix(draw_response(family, rep(c(2, 1), c(60, 30))))
    # A brief run's Monte Carlo error can exceed the tolerance.
    found <- intervention_effect(y, family = family, after = 60, seed = 1)
    expected <- mean(y[61:90, 1]) / mean(y[1:60, 1])
    expect_near(generics::tidy(found)$estimate[2], expected, 0.06)
    expect_gt(generics::tidy(found)$prob_fall[1], 0.85)
  }
  expect_near(generics::tidy(effect)$estimate[2], 0.7, 0.06)
})

test_that("a conjugate counterfactual has its closed form", {
  found <- intervention_effect(
    step_counts, family = poisson(), prior = published_prior(0), after = 12, seed = 1
  )
  total <- sum(step_counts[13:16]) - as.data.frame(found)$difference
  size <- 0.1 + sum(step_counts[1:12])
  mu <- 4 * size / (12 + exp(-1) / 10)
  expect_near(mean(total), mu, 4 * sqrt((mu + mu^2 / size) / 4000))
  expect_near(var(total) / (mu + mu^2 / size), 1, 0.1)
})

test_that("no later response reaches the fit or its prior", {
  changed <- measure(transform(sales, sold = sold * rep(c(1, 50), c(60, 20))))
  expect_identical(changed$counterfactual, effect$counterfactual)
  alone <- quick(sold ~ price + offset(log(open)), sales[1:60, ], poisson(), time = day, iter = 4)
  expect_identical(effect$fit$model$spec, alone$model$spec)
})

test_that("draws, tables and chains agree, and leave out missing responses", {
  gappy <- suppressMessages(measure(transform(sales, sold = replace(sold, 65, NA))[-70, ][79:1, ]))
  draws <- as.data.frame(gappy)
  expect_named(draws, c(".chain", ".iteration", ".draw", "difference", "ratio"))
  observed <- sum(sales$sold[setdiff(61:80, c(65, 70))])
  expect_equal(draws$ratio, observed / (observed - draws$difference))
  expect_near(median(draws$ratio), 0.7, 0.06)
  table <- generics::augment(gappy)
  expect_identical(table$time, sales$day[61:80])
  expect_identical(which(is.na(table$.effect)), c(5L, 10L))
  expect_equal(table$.cumulative[20], generics::tidy(gappy)$estimate[1])
  expect_identical(coda::nchain(coda::as.mcmc.list(gappy)), 2L)
  expect_identical(dim(coda::as.mcmc(gappy)), c(600L, 2L))
  expect_identical(measure(sales, until = "2024-03-05")$time, sales$day[61:65])
})

test_that("the printed sentence gives units, a percentage and a probability", {
  text <- function(x) paste(capture.output(print(x)), collapse = " ")
  expect_match(
    text(effect), "`sold` totalled.*difference of -\\d+ \\(95% .*or -\\d\\d.\\d%.*a fall"
  )
  logged <- brief(log(sold) ~ price, sales, after = 60)
  expect_match(text(logged), sprintf("`sold` totalled %s ", with_commas(sum(sales$sold[61:80]))))
  expect_no_match(text(brief(sales$price, after = 60)), "or [-+]\\d")
})

test_that("a change shortly before the date is pointed out", {
  halved <- transform(sales, sold = sold %/% rep(1:2, c(60, 20)))
  late <- brief(sold ~ price + offset(log(open)), halved, poisson(), after = 65)
  expect_warning(capture.output(print(late)), "change after 60", class = "dglmppm_earlier_change")
  expect_silent(capture.output(print(effect)))
})

test_that("placebos use only earlier rows, and work on a saved effect", {
  saved <- unserialize(serialize(measure(sales, until = "2024-03-10"), NULL))
  placebos <- placebo_check(saved, dates = 3)
  expect_identical(placebos$until - placebos$after, as.difftime(rep(10, 3), units = "days"))
  expect_identical(max(placebos$until), sales$day[60])
  expect_near(placebos$ratio, 1, 0.15)
  expect_output(print(placebos), "at 0 of 3 earlier dates")
  expect_refusal(placebo_check(brief(Nile, after = 1898)), "`until`")
})

test_that("both plots draw", {
  withr::local_pdf(NULL)
  expect_silent(plot(effect, main = "Title"))
  skip_if_not_installed("ggplot2")
  layers <- ggplot2::ggplot_build(ggplot2::autoplot(effect))$data
  expect_equal(layers[[5]]$y[41:60], generics::augment(effect)$.cumulative)
})

test_that("bad dates are refused", {
  expect_refusal(intervention_effect(Nile), "`after` is missing")
  expect_refusal(intervention_effect(Nile, after = 28), "from 1871 to 1969, not 28")
  expect_refusal(intervention_effect(Nile, after = 1970), "from 1871 to 1969")
  expect_refusal(intervention_effect(Nile, after = 1875), "5 responses.*at least 10")
  expect_refusal(intervention_effect(Nile, after = 1900, until = 1899), "`until`.*from 1901")
  expect_refusal(intervention_effect(Nile, after = 1900:1901), "one time")
  expect_refusal(intervention_effect(c(1:20, NA), after = 20), "No response")
  expect_refusal(intervention_effect(Nile, after = 1900, breaks = 1920), "before `after`")
  law <- rep(0:1, c(60, 20))
  expect_warning(brief(sold ~ law, sales, "negbin", after = 60), "Dropped `law`")
})

test_that("a plain rise in a count has an interval well above 0", {
  set.seed(5)
  y <- rpois(140, rep(c(100, 130), c(98, 42)))
  ratio <- generics::tidy(brief(y, family = poisson(), after = 98))[2, ]
  expect_near(c(ratio$conf.low, ratio$conf.high), c(1.2, 1.45), c(0.08, 0.1))
})

test_that("a ratio is of amounts, on their own scale, or there is none", {
  set.seed(1)
  y <- rpois(80, rep(c(200, 300), c(60, 20)))
  expect_near(generics::tidy(brief(log(y + 1) ~ 1, after = 60))$estimate[2], 1.5, 0.06)
  below <- rnorm(80, rep(c(-20, -15), c(60, 20)))
  for (found in list(brief(rank(y) ~ 1, after = 60), brief(below, after = 60))) {
    expect_identical(generics::tidy(found)$term, "difference")
    expect_true(all(is.na(as.data.frame(found)$ratio)))
    expect_identical(coda::varnames(coda::as.mcmc(found)), "difference")
    expect_no_match(effect_sentence(found), ", or ")
  }
})

test_that("the total is labelled by the dates that were summed", {
  found <- suppressMessages(measure(sales[-c(61:64, 70), ]))
  expect_match(effect_sentence(found), "^From 2024-03-05 to 2024-03-20 \\(without 1 missing step")
})

test_that("a time of a ts may be a pair or a label", {
  steps <- function(series, after) {
    axis <- place_times(read_times(unwrap_series(series)$times))$axis
    study <- list(
      placed = list(axis = axis, time = c(time(series)), index = seq_along(series)),
      input = list(response = list(y = c(series)), kept = seq_along(series))
    )
    intervention_steps(study, after, NULL)[1]
  }
  for (after in list(c(1983, 1), "1983-01", "Jan 1983", as.Date("1983-01-31"), 1983)) {
    expect_identical(steps(UKDriverDeaths, after), 169L)
  }
  for (after in list(c(1970, 2), "1970 Q2")) expect_identical(steps(UKgas, after), 42L)
  expect_refusal(steps(UKgas, c(1970, 5)), "one time")
  expect_identical(suppressMessages(quick(UKgas, breaks = c(1970, 2), iter = 4))$model$breaks, 42L)
})

test_that("a roll-out belongs to neither side, and summary and confint agree", {
  run <- function(y) {
    without_convergence(intervention_effect(y, after = 30, from = 34, iter = 50, seed = 1))
  }
  y <- Nile[31:70]
  rolled <- run(y)
  expect_identical(as.data.frame(rolled), as.data.frame(run(replace(y, 31:33, 0))))
  table <- summary(rolled)$table
  expect_equal(table["observed", "estimate"], sum(y[34:40]))
  expect_equal(table["difference a step", "upper"] * 7, confint(rolled)["difference", 2])
  expect_equal(confint(rolled, "ratio", 0.5)[1], quantile(as.data.frame(rolled)$ratio, 0.25)[[1]])
  expect_output(print(summary(rolled)), "roll-out: 3 steps, 31 to 33")
  expect_equal(effect_panels(rolled, 50)$fit$y, unname(fitted(rolled$fit)))
  expect_refusal(intervention_effect(y, after = 30, from = 30), "`from` must be a time")
})
