local_edition(3)

# Defines, in a new process, five series and `fit()`. The worker or the caller ends itself
# on reaching the series named in `fatal`, while `lives` are left.
prelude <- quote({
  library(dglmppm)
  set.seed(1)
  counts <- data.frame(id = rep(1:5, each = 20), y = rpois(100, 5), x = rnorm(100), g = c("a", "b"))
  counts$number <- counts$id
  hazard <- function(number, fatal = Sys.getenv("FATAL"), lives = Sys.getenv("LIVES")) {
    cat(number[1], "\n", file = Sys.getenv("MARKS"), append = TRUE)
    if (number[1] == fatal && length(dir(lives)) > 0) {
      unlink(dir(lives, full.names = TRUE)[1])
      tools::pskill(Sys.getpid(), tools::SIGKILL)
    }
    0 * number
  }
  fit <- function(formula = y ~ offset(hazard(number)), ...) {
    suppressWarnings(dglmppm_many(formula, counts, by = "id", iter = 20, seed = 1, ...))
  }
})

after_prelude <- function(code, deaths = 0, marks = withr::local_tempfile()) {
  lives <- withr::local_tempdir()
  file.create(file.path(lives, seq_len(deaths)))
  in_new_r(function(prelude, code) {
    eval(prelude, globalenv())
    eval(code, globalenv())
  }, prelude, code, env = c(FATAL = "4", LIVES = lives, MARKS = marks))
}

expected <- after_prelude(quote(fit()$summary))

test_that("a worker that dies loses nothing but a series that kills it twice", {
  on_workers <- quote({
    future::plan(future::multisession, workers = 2)
    list(fit()$summary, future::value(future::future(1)))
  })
  expect_identical(after_prelude(on_workers, deaths = 1), list(expected, 1))
  summary <- after_prelude(on_workers, deaths = 5)[[1]]
  expect_identical(summary[-4, ], expected[-4, ])
  expect_match(summary$error[4], "worker died")
})

test_that("a joint fit is the same on workers, one of which dies", {
  alone <- after_prelude(quote(fit(shared = TRUE)[c("summary", "shared")]))
  on_workers <- quote({
    future::plan(future::multisession, workers = 2)
    progressr::with_progress(fit(shared = TRUE), enable = TRUE)[c("summary", "shared")]
  })
  expect_identical(after_prelude(on_workers, deaths = 1), alone)
})

test_that("a cluster of the user's own goes on at the nodes that live", {
  summary <- after_prelude(quote({
    future::plan(future::cluster, workers = parallel::makeCluster(2))
    fit()$summary
  }), deaths = 1)
  expect_identical(summary, expected)
})

test_that("a caller that is killed resumes from its folder", {
  call <- bquote(fit(folder = .(withr::local_tempdir()))$summary)
  expect_error(after_prelude(call, deaths = 1), class = "callr_error")
  marks <- withr::local_tempfile()
  expect_identical(after_prelude(call, marks = marks), expected)
  expect_identical(unique(scan(marks, quiet = TRUE)), c(4, 5))
})

test_that("workers get the formula's packages, functions and variables, and the options", {
  results <- after_prelude(quote({
    library(splines)
    options(contrasts = c("contr.sum", "contr.poly"), java.parameters = "-Xmx700m")
    power <- 2
    raised <- function(x) abs(x)^power
    checked <- function(x) {
      stopifnot(getOption("java.parameters") == "-Xmx700m")
      raised(x) + stats::runif(length(x))
    }
    formula <- y ~ ns(x, 2) + checked(x) + g
    here <- fit(formula)
    future::plan(future::multisession, workers = 2)
    there <- fit(formula)
    list(here$summary, there$summary, names(coef(there$fits[[1]])))
  }))
  expect_identical(results[[2]], results[[1]])
  expect_true(all(is.na(results[[2]]$error)) && "g1" %in% results[[3]])
})
