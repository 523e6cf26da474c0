local_edition(3)

fit_from <- function(library, ...) {
  found <- in_new_r(function(library, fit) {
    loadNamespace("dglmppm", lib.loc = library)
    list(path = find.package("dglmppm"), time = fit())
  }, library, `environment<-`(nile_change, globalenv()), ...)
  expect_identical(dirname(found$path), normalizePath(library))
  expect_equal(found$time, 1898)
}

test_that("the tarball installs and fits outside the checkout", {
  library <- withr::local_tempdir()
  withr::local_dir(library)
  tarball <- Sys.glob(file.path(root, "build", "dglmppm_*.tar.gz"))
  expect_length(tarball, 1)
  install.packages(tarball, library, repos = NULL, quiet = TRUE)
  fit_from(library)
})

test_that("install_git() works on a local URL", {
  library <- withr::local_tempdir()
  remotes::install_git(
    paste0("file://", root), subdir = "rpkg", lib = library, git = "external",
    dependencies = FALSE, upgrade = "never", force = TRUE, quiet = TRUE
  )
  fit_from(library)
})

test_that("a bare runtime of each installed Java from 17 on is enough", {
  homes <- unique(normalizePath(dirname(dirname(Sys.glob("/usr/lib/jvm/*/bin/jlink")))))
  skip_if(length(homes) == 0, "no JDK with jlink")
  for (home in homes) {
    release <- grep("^JAVA_VERSION=", readLines(file.path(home, "release")), value = TRUE)
    version <- sub("\\D*(\\d+).*", "\\1", release)
    if (as.numeric(version) < 17) next
    runtime <- file.path(withr::local_tempdir(), "runtime")
    system2(file.path(home, "bin", "jlink"), c("--add-modules java.base --output", runtime))
    found <- in_new_r(
      function(fit) list(fit(), rJava::.jcall("java/lang/System", "S", "getProperty", "java.home")),
      `environment<-`(nile_change, globalenv()),
      env = c(JAVA_HOME = runtime, R_JAVA_LD_LIBRARY_PATH = file.path(runtime, "lib", "server"))
    )
    expect_equal(found, list(1898, normalizePath(runtime)), label = paste("Java", version))
  }
})
