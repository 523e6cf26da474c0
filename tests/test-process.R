local_edition(3)

test_that("Ctrl-C stops a long fit, with its progress bar, and R goes on", {
  for (sampler in c("auto", "gibbs")) {
    session <- callr::r_session$new()
    withr::defer(session$close())
    session$run(function() dglmppm::dglmppm(datasets::Nile)$settings)
    session$call(function(sampler) {
      y <- stats::rpois(20000, 5)
      tryCatch(
        dglmppm::dglmppm(y, iter = 1e6, thin = 1000, sampler = sampler, progress = TRUE),
        interrupt = function(condition) "interrupted"
      )
    }, list(sampler))
    expect_identical(session$poll_process(3000), "timeout")
    session$interrupt()
    expect_identical(session$poll_process(60000), "ready")
    result <- session$read()
    expect_identical(result$result, "interrupted")
    expect_match(result$stderr, "0%")
    expect_equal(session$run(`environment<-`(nile_change, globalenv())), 1898)
  }
})

test_that("a fork after Java started gets advice, and one before it works", {
  skip_on_os("windows")
  results <- in_new_r(function() {
    attempt <- function(i) {
      tryCatch(class(dglmppm::dglmppm(datasets::Nile)), dglmppm_error = conditionMessage)
    }
    before <- parallel::mclapply(1:2, attempt, mc.cores = 2)
    rJava::.jinit()
    foreign <- parallel::mclapply(1:2, attempt, mc.cores = 2)
    c(before[1], foreign[1], attempt(), parallel::mclapply(1:2, attempt, mc.cores = 2)[1])
  })
  expect_identical(results[c(1, 3)], list("dglmppm", "dglmppm"))
  expect_match(unlist(results[c(2, 4)]), "forked.*socket workers")
})

test_that("a bad flag or a broken rJava gives advice", {
  expect_match(refusal_after(function() options(java.parameters = "-Xmx2gb")), "cannot start")
  library <- withr::local_tempdir()
  file.copy(find.package("rJava"), library, recursive = TRUE)
  unlink(file.path(library, "rJava", "libs"), recursive = TRUE)
  expect_match(
    refusal_after(function() NULL, libpath = c(library, .libPaths())), "Install Java 17"
  )
})

test_that("an exhausted heap gives advice and R goes on", {
  results <- in_new_r(function() {
    options(java.parameters = "-Xmx32m")
    library(dglmppm)
    dense <- published_prior(1, discount = 0.9, dispersion = 1)
    list(
      tryCatch(dglmppm(stats::rnorm(5e5)), dglmppm_error = conditionMessage),
      # The stored partitions, unknown in advance, outgrow the heap.
      tryCatch(
        dglmppm(stats::rnorm(2e4), prior = dense, iter = 5000), dglmppm_error = conditionMessage
      ),
      change_points(dglmppm(datasets::Nile, seed = 1))$time
    )
  })
  expect_match(results[[1]], "would need about \\d+ MB.*java.parameters")
  expect_match(results[[2]], "heap.*ran out.*java.parameters")
  expect_equal(results[[3]], 1898)
})

test_that("a thousand fits leak neither heap nor threads", {
  usage <- in_new_r(function() {
    runtime <- function(method) {
      instance <- rJava::.jcall("java/lang/Runtime", "Ljava/lang/Runtime;", "getRuntime")
      rJava::.jcall(instance, "J", method)
    }
    sapply(c(20, 1000), function(count) {
      for (i in seq_len(count)) {
        suppressWarnings(dglmppm::dglmppm(datasets::Nile[1:20], iter = 100, warmup = 0))
      }
      gc()
      rJava::.jcall("java/lang/System", "V", "gc")
      c(
        runtime("totalMemory") - runtime("freeMemory"),
        rJava::.jcall("java/lang/Thread", "I", "activeCount")
      )
    })
  })
  # Keeping each fit's draws would add 19 MB.
  expect_lt(usage[1, 2] - usage[1, 1], 3e6)
  expect_lte(usage[2, 2], usage[2, 1] + 1)
})

test_that("it works in a JVM started by others, in a decimal-comma locale", {
  skip_if(Sys.which("localedef") == "")
  locales <- withr::local_tempdir()
  system2("localedef", c("-i de_DE -f UTF-8", file.path(locales, "de_DE.UTF-8")))
  results <- in_new_r(function() {
    rJava::.jinit(parameters = c("-Duser.language=de", "-Duser.country=DE"))
    suppressWarnings(Sys.setlocale("LC_NUMERIC", "de_DE.UTF-8"))
    stopifnot(Sys.localeconv()[["decimal_point"]] == ",")
    dglmppm::dglmppm(datasets::Nile, seed = 1)$draws
  }, env = c(LOCPATH = locales))
  expect_identical(results, dglmppm::dglmppm(datasets::Nile, seed = 1)$draws)
})
