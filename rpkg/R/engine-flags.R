# The flags with which Java starts. All R packages share that Java, so ours is the heap alone.

default_heap <- "-Xmx1g"

# Java reads these as well as its parameters.
environment_flags <- function() {
  flags <- Sys.getenv(c("JAVA_TOOL_OPTIONS", "_JAVA_OPTIONS"))
  as.list(flags[nzchar(flags)])
}

# The user's parameters, after the default heap unless they set one. NA is rJava's "none".
java_parameters <- function() {
  parameters <- getOption("java.parameters")
  if (isTRUE(is.na(parameters))) parameters <- NULL
  sets_heap <- grepl(
    "-Xm[sx]|-XX:(Max|Min|Initial)(HeapSize|RAM)", c(parameters, unlist(environment_flags()))
  )
  c(if (!any(sets_heap)) default_heap, parameters)
}

# The forms that an embedded Java takes. The `java` command's own, such as -server, are not such.
flag_patterns <- c(
  "-X(m[nsx]|ss)\\d+[kKmMgGtT]?", "-XX:[-+]\\w+", "-XX:\\w+=.*", "-D.+", "--[-a-z]+(=.*)?",
  "-X(rs|int|batch|comp|mixed|debug|noclassgc)", "-X(log|share|check|verify|bootclasspath|run).*",
  "-(verbose|agentlib|agentpath|javaagent|[ed]s?a|(en|dis)able(system)?assertions)(:.*)?"
)

# A flag that Java rejects hangs rJava, so those of the wrong form are refused first.
check_java_parameters <- function(parameters) {
  words <- function(text) scan(text = text, what = "", quiet = TRUE)
  sources <- c(list(java.parameters = parameters), lapply(environment_flags(), words))
  for (name in names(sources)) {
    flags <- sources[[name]]
    is_valid <- grepl(sprintf("^(%s)$", paste(flag_patterns, collapse = "|")), flags, perl = TRUE)
    if (!all(is_valid)) {
      abort(
        "Java cannot start with %s in %s. %s", describe(flags[[which(!is_valid)[1]]]), name,
        "Give one flag a string, as in options(java.parameters = c(\"-Xmx2g\", \"-Xss4m\"))."
      )
    }
  }
}
