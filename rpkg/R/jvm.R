jvm <- new.env(parent = emptyenv())

least_java <- 17

java_advice <- paste(
  "Install Java 17 or later, run `R CMD javareconf` (on Windows, set",
  "JAVA_HOME), and restart R."
)

.onLoad <- function(libname, pkgname) {
  jvm$loaded_in <- Sys.getpid()
}

# rJava is loaded here, not imported, so that the package loads without Java.
ensure_jvm <- function() {
  if (identical(jvm$started_in, Sys.getpid())) return(invisible())
  tryCatch(loadNamespace("rJava"), error = function(e) {
    abort("rJava cannot be loaded. %s\n%s", java_advice, conditionMessage(e))
  })
  if (!rJava::.jniInitialized) {
    check_java_parameters(getOption("java.parameters"))
  } else if (is_forked()) {
    abort(paste(
      "Java cannot run in a process forked after it started. Instead of",
      "mclapply() or plan(multicore), use socket workers:",
      "parallel::makeCluster() or future::plan(future::multisession)."
    ))
  }
  with_context(paste("Java did not start.", java_advice, "The cause"), {
    rJava::.jinit()
    rJava::.jaddClassPath(
      system.file("java", "dglmppm.jar", package = "dglmppm", mustWork = TRUE)
    )
  })
  check_java_version(rJava::.jcall(
    "java/lang/System", "S", "getProperty", "java.specification.version"
  ))
  jvm$started_in <- Sys.getpid()
  invisible()
}

# A fork keeps one thread, which reveals it even if we were loaded afterwards.
is_forked <- function() {
  jvm$loaded_in != Sys.getpid() || length(dir("/proc/self/task")) == 1
}

check_java_version <- function(version) {
  if (as.numeric(sub("^1[.]", "", version)) < least_java) {
    abort("R is using Java %s, which is too old. %s", version, java_advice)
  }
}

# A flag that Java rejects hangs rJava, so try the flags in another process.
check_java_parameters <- function(parameters) {
  if (is.null(parameters) || identical(parameters, "-Xmx512m")) return()
  refuse <- function(cause) {
    abort(
      "Java cannot start with java.parameters = %s: %s\n%s",
      deparse1(parameters), cause,
      "Give one flag a string, as in options(java.parameters = \"-Xmx2g\")."
    )
  }
  if (!is.character(parameters) || !all(grepl("^-", parameters))) {
    refuse("each must be a string that starts with \"-\".")
  }
  java <- Sys.which(c(file.path(Sys.getenv("JAVA_HOME"), "bin", "java"), "java"))
  if (any(nzchar(java))) {
    output <- suppressWarnings(system2(
      java[nzchar(java)][1], shQuote(c(parameters, "-version")),
      stdout = TRUE, stderr = TRUE, timeout = 30
    ))
    if (!is.null(attr(output, "status"))) {
      refuse(paste(utils::head(output, 2), collapse = ". "))
    }
  }
}
