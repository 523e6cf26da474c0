skip_if_not_installed("future")

set.seed(1)
counts <- data.frame(id = rep(c("a", "b/1", "B 1"), each = 20), y = rpois(60, 5), x = rnorm(60))

# Each fit leaves a mark, which shows which series were fitted afresh.
marks <- tempfile()
marked <- function(x) {
  cat(x[1], "\n", file = marks, append = TRUE)
  x
}
run <- function(folder, data = counts, formula = y ~ marked(x), ...) {
  unlink(marks)
  many <- suppressWarnings(dglmppm_many(formula, data, "id", iter = 20, folder = folder, ...))
  list(many = many, fitted = if (file.exists(marks)) length(unique(readLines(marks))) else 0L)
}

test_that("saved series are reused, and give the result of an unbroken run", {
  folder <- withr::local_tempdir()
  first <- run(folder)
  expect_length(dir(folder), 3)
  unlink(dir(folder, full.names = TRUE)[2])
  second <- run(folder)
  expect_identical(c(first$fitted, second$fitted, run(folder, cores = 2)$fitted), c(3L, 1L, 0L))
  expect_identical(second$many$summary, first$many$summary)
  expect_identical(run(folder, seed = 1)$many$summary, run(NULL, seed = 1)$many$summary)
})

test_that("other data, other settings and damaged files are fitted again", {
  folder <- withr::local_tempdir()
  run(folder, seed = 1)
  files <- dir(folder, full.names = TRUE)
  writeBin(readBin(files[1], "raw", 500), files[1])
  saved <- readRDS(files[2])
  saved$bytes[900] <- !saved$bytes[900]
  saveRDS(saved, files[2])
  expect_identical(run(folder, seed = 1)$fitted, 2L)
  file.copy(files[1], files[3], overwrite = TRUE)
  expect_identical(run(folder, seed = 1)$fitted, 1L)
  counts$y[1] <- counts$y[1] + 1L
  expect_identical(run(folder, counts, seed = 1)$fitted, 1L)
  expect_identical(run(folder, counts, seed = 1, family = poisson())$fitted, 3L)
  fitted <- sapply(c(1, 1, 2), function(power) run(folder, formula = y ~ I(marked(x)^power))$fitted)
  expect_identical(fitted, c(3L, 0L, 3L))
  expect_refusal(run(files[1]), "`folder` must be a folder")
})

test_that("dropping a series leaves the others saved, and older files are replaced", {
  folder <- withr::local_tempdir()
  older <- file.path(folder, c("a-0123456789ab.rds", "other-0123456789ab.rds"))
  file.create(older)
  first <- run(folder, seed = 1)
  expect_identical(file.exists(older), c(FALSE, TRUE))
  rest <- run(folder, counts[counts$id != "a", ], seed = 1)
  expect_identical(rest$fitted, 0L)
  expect_identical(rest$many$summary$seed, first$many$summary$seed[-1])
})

test_that("a checksum does not depend on the version of R", {
  # Serialised without its header of 14 bytes, which has that version.
  body <- serialize(c(1.5, 2), NULL, version = 2)[-(1:14)]
  expect_identical(checksum(c(1.5, 2)), checksum(body))
})
