test_that("old Javas are refused with advice", {
  expect_refusal(check_java_version("1.8"), "Java 1.8.*too old.*javareconf")
  expect_refusal(check_java_version("11"), "too old")
  expect_silent(check_java_version("25"))
})

test_that("malformed Java flags are caught before they can hang R", {
  for (flag in c("Xmx2g", "-Xmx2gb", "-Xmx1g -Xms1g", "-server", "-XX:Fast")) {
    expect_refusal(check_java_parameters(flag), paste0(flag, ".*one flag a string"))
  }
  expect_silent(check_java_parameters(c(
    "-Xmx1g", "-Xss2m", "-XX:+UseSerialGC", "-XX:ActiveProcessorCount=2", "-Dmy.name=a b", "-ea",
    "--add-opens=java.base/java.nio=ALL-UNNAMED"
  )))
  withr::local_envvar(`_JAVA_OPTIONS` = "-Xss2m -Xmx2gb")
  expect_refusal(check_java_parameters(NULL), "-Xmx2gb\" in _JAVA_OPTIONS")
})

test_that("the default heap yields to any of the user's", {
  withr::local_envvar(`_JAVA_OPTIONS` = NA, JAVA_TOOL_OPTIONS = NA)
  given <- function(flags) withr::with_options(list(java.parameters = flags), java_parameters())
  expect_identical(given(NULL), "-Xmx1g")
  expect_identical(given(NA), "-Xmx1g")
  expect_identical(given("-Xss4m"), c("-Xmx1g", "-Xss4m"))
  for (own in c("-Xmx3g", "-Xms2g", "-XX:MaxRAMPercentage=50")) expect_identical(given(own), own)
  withr::local_envvar(JAVA_TOOL_OPTIONS = "-Xmx3g")
  expect_null(given(NULL))
})

test_that("only a fork has lost Java's threads", {
  skip_on_os("windows")
  ensure_jvm()
  expect_false(has_lost_threads())
  expect_true(parallel::mccollect(parallel::mcparallel(has_lost_threads()))[[1]])
})
