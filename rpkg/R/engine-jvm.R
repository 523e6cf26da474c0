jvm <- new.env(parent = emptyenv())

least_java <- 17

java_advice <- paste(
  "Install Java 17 or later, run `R CMD javareconf` (on Windows, set",
  "JAVA_HOME), and restart R."
)

# rJava is loaded here, not imported, so that the package loads without Java.
ensure_jvm <- function() {
  if (identical(jvm$started_in, Sys.getpid())) return(invisible())
  parameters <- java_parameters()
  # Loading an older rJava sets a smaller heap, which workers would then take for the user's.
  given <- options("java.parameters")
  on.exit(options(given))
  tryCatch(loadNamespace("rJava"), error = function(e) {
    abort("rJava cannot be loaded. %s\n%s", java_advice, conditionMessage(e))
  })
  if (!rJava::.jniInitialized) {
    check_java_parameters(parameters)
    jvm$parameters <- parameters
  } else if (!is.null(jvm$started_in) || has_lost_threads()) {
    abort(paste(
      "Java cannot run in a process forked after it started. Instead of",
      "mclapply() or plan(multicore), use socket workers:",
      "parallel::makeCluster() or future::plan(future::multisession)."
    ))
  }
  jar <- system.file("java", "dglmppm.jar", package = "dglmppm", mustWork = TRUE)
  with_context(paste("Java did not start.", path_advice(jar) %||% java_advice, "The cause"), {
    rJava::.jinit(parameters = parameters)
    check_java_version(rJava::.jcall(
      "java/lang/System", "S", "getProperty", "java.specification.version"
    ))
    rJava::.jaddClassPath(readable_copy(jar))
    rJava::.jfindClass("org/dglmppm/facade/Engine")
  })
  jvm$started_in <- Sys.getpid()
  invisible()
}

# A fork keeps none of Java's threads, of which there are always more than this.
has_lost_threads <- function() ps::ps_num_threads() <= 5

check_java_version <- function(version) {
  if (as.numeric(sub("^1[.]", "", version)) < least_java) {
    abort("R is using Java %s, which is too old. %s", version, java_advice)
  }
}

# Outside a UTF-8 locale, Java may be unable to open a path with an accent.
is_unreadable <- function(path) {
  !l10n_info()[["UTF-8"]] && any(charToRaw(path) > as.raw(127))
}

readable_copy <- function(jar) {
  if (!is_unreadable(jar)) return(jar)
  copy <- tempfile("dglmppm", fileext = ".jar")
  file.copy(jar, copy)
  copy
}

path_advice <- function(jar) {
  if (any(vapply(c(jar, system.file(package = "rJava")), is_unreadable, NA))) {
    "The library's path has letters outside ASCII, which need a UTF-8 locale such as C.UTF-8."
  }
}
