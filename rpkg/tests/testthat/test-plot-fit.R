days <- as.Date("2024-01-01") + 0:15
x <- replace(cos(1:16), 3, NA)
fit <- quick(replace(step_counts, 3, NA) ~ x, family = poisson(), time = days)

test_that("every plot draws and restores the layout", {
  withr::local_pdf(NULL)
  before <- par("mfrow", "mar", "oma")
  for (type in c("fit", "coefficients", "changes", "trace", "components")) {
    expect_silent(plot(fit, type, main = "Title", xlab = "x"))
    expect_identical(par("mfrow", "mar", "oma"), before)
  }
  for (h in c(1, 4)) {
    plot(predict(fit, newdata = data.frame(x = numeric(h))))
    expect_gt(par("usr")[2], as.numeric(days[16]) + h)
  }
})

test_that("autoplot puts the change on the series' own axis", {
  skip_if_not_installed("ggplot2")
  layers <- ggplot2::ggplot_build(ggplot2::autoplot(fit))$data
  expect_equal(unique(as.numeric(layers[[2]]$xintercept)), as.numeric(days[8]))
  expect_equal(layers[[5]]$ymax, change_probs(fit)$prob)
})

test_that("many coefficients stay on one page", {
  folder <- withr::local_tempdir()
  seasonal <- quick(log(AirPassengers) ~ trend() + season(12), iter = 20)
  withr::with_pdf(file.path(folder, "%d.pdf"), plot(seasonal, "coefficients"), onefile = FALSE)
  expect_length(dir(folder), 1)
})
