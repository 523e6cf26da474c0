test_that("old Javas are refused with advice", {
  expect_refusal(check_java_version("1.8"), "Java 1.8.*too old.*javareconf")
  expect_refusal(check_java_version("11"), "too old")
  expect_silent(check_java_version("25"))
})

test_that("malformed Java flags are caught before they can hang R", {
  expect_refusal(check_java_parameters("Xmx2g"), "starts with")
  skip_if(Sys.which("java") == "")
  expect_refusal(check_java_parameters("-Xmx2gb"), "Invalid maximum heap")
  expect_refusal(check_java_parameters("-Xmx1g -Xms1g"), "one flag a string")
  expect_silent(check_java_parameters(c("-Xmx1g", "-Xss2m")))
})

test_that("flags that only the launcher knows, and those of the environment, are caught too", {
  skip_if(Sys.which("java") == "")
  expect_refusal(check_java_parameters("-server"), "Unrecognized option: -server")
  withr::local_envvar(`_JAVA_OPTIONS` = "-Xmx2gb")
  expect_refusal(check_java_parameters(NULL), "_JAVA_OPTIONS=-Xmx2gb.*Invalid maximum heap")
})

test_that("without a list of threads, only a fork is taken to have lost Java's", {
  skip_on_os("windows")
  expect_false(has_lost_threads("absent"))
  expect_true(parallel::mccollect(parallel::mcparallel(has_lost_threads("absent")))[[1]])
})
