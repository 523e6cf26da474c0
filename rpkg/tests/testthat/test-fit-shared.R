skip_if_not_installed("future")

# Six series, of which four step after day 35. Two start late or end early, and one has a gap.
shops <- withr::with_seed(1, {
  all <- expand.grid(day = as.Date("2024-01-01") + 0:59, shop = letters[1:6])
  steps <- c(2, 2, -2, 2, 0, 0)[all$shop] * (all$day > "2024-02-04")
  all$y <- 10 + steps + rnorm(360)
  all[-c(1:10, 115:120, 130:134), ]
})

joint <- function(data = shops, formula = y ~ 1, ..., iter = 100) {
  suppressMessages(suppressWarnings(dglmppm_many(
    formula, data, "shop", time = day, shared = TRUE, chains = 2, iter = iter, warmup = 60,
    seed = 1, ...
  )))
}

fits <- joint()

test_that("a shared change is found, with its series and their sizes", {
  change <- shared_changes(fits)
  expect_identical(change[c("index", "series")], data.frame(index = 35L, series = 4L))
  expect_identical(change$time, as.Date("2024-02-04"))
  expect_gt(change$prob, 0.9)
  parts <- shared_changes(fits, "series")
  expect_identical(parts$prob > 0.5, rep(c(TRUE, FALSE), c(4, 2)))
  expect_identical(parts$direction[1:4], c("up", "up", "down", "up"))
  expect_near(parts$size[1:4], c(2, 2, -2, 2), 0.8)
  expect_true(all(parts$size_lower[1:4] < parts$size[1:4] & parts$ratio_upper[1:4] > 0.7))
  printed <- capture.output(print(fits))
  expect_match(printed[1], "1 shared change")
  expect_match(printed[4], "down: c")
})

test_that("each series' fit is an ordinary one, sharpened by the others", {
  alone <- quick(y ~ 1, shops[shops$shop == "b", ], time = day)
  expect_gt(fits$fits$b$change_prob[35], alone$change_prob[35] + 0.1)
  expect_identical(nrow(predict(fits$fits$a, 2, paths = 200)), 2L)
  expect_identical(nobs(suppressWarnings(update(fits$fits$b, iter = 10))), 54L)
})

test_that("common noise and one bad day are no changes, but a common outbreak is", {
  quiet <- expand.grid(day = 1:60, shop = 1:8)
  withr::local_seed(2)
  quiet$y <- rnorm(60) + rnorm(480, 0, 0.7) - 7 * (quiet$day == 30)
  calm <- joint(quiet, keep = "summaries")
  expect_identical(nrow(shared_changes(calm)), 0L)
  expect_identical(nrow(shared_changes(calm, "series")), 0L)
  expect_output(print(calm), "No shared change")
  quiet$y <- rpois(480, ifelse(quiet$day %in% 31:34 & quiet$shop < 7, 12, 2))
  expect_identical(shared_changes(joint(quiet, family = poisson()))$index, c(30L, 34L))
})

test_that("the joint draws go to coda", {
  chains <- coda::as.mcmc.list(fits, keep_constant = TRUE)
  expect_identical(c(coda::nchain(chains), coda::niter(chains)), c(2L, 100L))
  expect_equal(mean(posterior_draws(fits)$shared_changes), sum(fits$shared$change_prob))
  expect_identical(rownames(fits$shared$diagnostics), coda::varnames(chains))
})

test_that("a series that fails is named and left out, and a folder resumes", {
  broken <- rbind(shops[as.integer(shops$shop) < 4, ], list(shops$day[1], "f", 1))
  folder <- withr::local_tempdir()
  first <- joint(broken, folder = folder, iter = 20)
  expect_identical(is.na(first$summary$error), c(TRUE, TRUE, TRUE, FALSE))
  expect_identical(as.character(unique(shared_changes(first, "series")$shop)), letters[1:3])
  files <- dir(folder, all.files = TRUE, no.. = TRUE, full.names = TRUE)
  saved <- file.mtime(files)
  expect_length(files, 5)
  expect_identical(joint(broken, folder = folder, iter = 20)$shared, first$shared)
  expect_identical(file.mtime(files), saved)
})

test_that("series that cannot be fitted jointly are refused", {
  expect_refusal(joint(shops[shops$shop == "a", ]), "at least 2 series, but `by` names only one")
  pair <- data.frame(shop = rep(1:2, each = 10), day = 1:20, y = Nile[1:20])
  expect_refusal(joint(pair), "cannot be aligned: no two series cover")
  expect_refusal(dglmppm_many(y ~ 1, pair[-1, ], shop, shared = TRUE), "9 rows and `2` has 10")
  pair$day <- c(sprintf("2020-W%02d", 1:10), sprintf("2020-%02d", 1:10))
  expect_refusal(joint(pair), "cannot be aligned: `1` has times like 2020-W01")
  expect_refusal(joint(transform(shops, day = as.numeric(day) + as.integer(shop) / 7)), "Round")
  expect_refusal(joint(prior = published_prior()), "needs the additive model")
})

apart <- suppressWarnings(dglmppm_many(
  y ~ 1, transform(shops, y = replace(y, 20, 30))[1:104, ], shop, time = day, chains = 2, iter = 50,
  seed = 1
))

test_that("a collection gives one table of outliers, forecasts and fitted rows", {
  expect_refusal(shared_changes(apart), "fitted apart")
  expect_identical(outliers(apart)[-1], outliers(apart$fits$a))
  expect_identical(outliers(apart, 0.5), outliers(apart))
  expect_identical(names(episodes(fits))[1:2], c("shop", "first"))
  ahead <- predict(apart, 2, paths = 200)
  expect_identical(ahead$mean[3:4], predict(apart$fits$b, 2, paths = 200)$mean)
  later <- data.frame(shop = c("b", "a", "b"), day = ahead$time[c(3, 1, 4)])
  expect_identical(predict(apart, newdata = later, paths = 200)$time, later$day)
  expect_refusal(predict(apart, newdata = data.frame(shop = "z")), "row 1 is \"z\"")
  skip_if_not_installed("generics")
  expect_identical(generics::augment(apart)$.fitted[51:104], unname(fitted(apart$fits$b)))
  rows <- shops[104:51, ]
  expect_identical(generics::augment(apart, rows)$.fitted, rev(unname(fitted(apart$fits$b))))
  apart$fits <- NULL
  expect_refusal(predict(apart, 1), "keep = \"fits\"")
})

test_that("both plots mark each series' part", {
  withr::local_pdf(NULL)
  expect_silent(plot(fits, main = "Shops"))
  apart[c("marks", "outliers")] <- NULL
  expect_silent(plot(apart))
  marks <- many_plot_data(fits)$changes
  expect_identical(sort(marks$shape[marks$is_shared]), c(24, 24, 24, 25))
  skip_if_not_installed("ggplot2")
  expect_identical(nrow(ggplot2::ggplot_build(ggplot2::autoplot(fits))$data[[5]]), nrow(marks))
  expect_silent(ggplot2::ggplot_build(ggplot2::autoplot(apart)))
})
