local_edition(3)

shell_r <- function(before, code) {
  script <- withr::local_tempfile(lines = c("library(dglmppm)", deparse(code)))
  suppressWarnings(system(paste(before, "Rscript", script, "2>&1"), intern = TRUE, timeout = 120))
}

attempt <- quote(cat(tryCatch(class(dglmppm(Nile)), dglmppm_error = conditionMessage), "R lives\n"))

test_that("java.parameters = NA is accepted, and a launcher's flag is named", {
  expect_s3_class(refusal_after(function() options(java.parameters = NA)), "dglmppm")
  expect_match(refusal_after(function() options(java.parameters = "-server")), "-server")
})

test_that("Java starts with the documented heap, no other flag of ours, and no second Java", {
  fake <- file.path(withr::local_tempdir(), "java")
  writeLines(c("#!/bin/sh", "exit 1"), fake)
  Sys.chmod(fake)
  found <- in_new_r(function(fake) {
    options(java.parameters = "-Xss4m")
    Sys.setenv(PATH = paste(dirname(fake), Sys.getenv("PATH"), sep = ":"))
    dglmppm::dglmppm(datasets::Nile)
    runtime <- rJava::.jcall(
      "java/lang/management/ManagementFactory", "Ljava/lang/management/RuntimeMXBean;",
      "getRuntimeMXBean"
    )
    rJava::.jstrVal(rJava::.jcall(runtime, "Ljava/util/List;", "getInputArguments"))
  }, fake)
  flags <- regmatches(found, gregexpr("-X[^], ]+", found))[[1]]
  from_rjava <- "-Xrs|UnlockExperimentalVMOptions|DisablePrimordialThreadGuardPages"
  expect_identical(grep(from_rjava, flags, value = TRUE, invert = TRUE), c("-Xmx1g", "-Xss4m"))
})

test_that("Java may first be started, by others, inside a fork", {
  skip_on_os("windows")
  classes <- in_new_r(function() {
    library(dglmppm)
    parallel::mclapply(1:2, function(i) {
      rJava::.jinit()
      class(dglmppm(datasets::Nile))
    }, mc.cores = 2)
  })
  expect_identical(classes, list("dglmppm", "dglmppm"))
})

test_that("a library with an accent works in the C locale", {
  skip_on_os("windows")
  library <- file.path(withr::local_tempdir(), rawToChar(as.raw(c(0x63, 0xc3, 0xa9))))
  dir.create(library)
  file.copy(find.package("dglmppm"), library, recursive = TRUE)
  expect_identical(shell_r(paste0("LC_ALL=C R_LIBS=", library), attempt), "dglmppm R lives")
})

test_that("a design too large for the heap is refused before it is built, with enough -Xmx", {
  attempt <- function(heap) {
    options(java.parameters = heap)
    x <- matrix(stats::rnorm(3e6), ncol = 60)
    tryCatch(
      class(suppressWarnings(dglmppm::dglmppm(
        x[, 1] ~ x[, -1], prior = dglmppm::dglmppm_prior(change = 0), iter = 1, warmup = 0,
        chains = 1
      ))),
      dglmppm_error = conditionMessage
    )
  }
  refusal <- in_new_r(attempt, "-Xmx64m")
  expect_match(refusal, "50,000 rows by 60 coefficients would need")
  expect_identical(in_new_r(attempt, sub(".*(-Xmx\\d+g).*", "\\1", refusal)), "dglmppm")
})

test_that("the jar carries what it takes to rebuild it", {
  entries <- utils::unzip(file.path(root, "rpkg/inst/java/dglmppm.jar"), list = TRUE)$Name
  sources <- file.path("java/src/main", dir(file.path(root, "java/src/main"), recursive = TRUE))
  expect_true(
    all(file.path("META-INF/sources", c("pom.xml", ".mvn/jvm.config", sources)) %in% entries)
  )
})
