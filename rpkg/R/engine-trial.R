# A flag that Java rejects hangs rJava, and too little address space ends R, so anything
# but an ordinary start is tried in another process first.
check_java_parameters <- function(parameters) {
  flags <- Sys.getenv(c("_JAVA_OPTIONS", "JAVA_TOOL_OPTIONS"))
  flags <- flags[nzchar(flags)]
  space <- spare_address_space()
  is_default <- is.null(parameters) || list(parameters) %in% c("-Xmx512m", "-Xmx1g", "-Xmx1024m")
  if (is_default && length(flags) == 0 && is.null(space)) return(invisible())
  refuse <- function(cause) {
    abort(
      "Java cannot start with %s: %s\n%s",
      toString(
        c(paste("java.parameters =", deparse1(parameters)), sprintf("%s=%s", names(flags), flags))
      ),
      cause, "Give one flag a string, as in options(java.parameters = \"-Xmx2g\")."
    )
  }
  if (!is.null(parameters) && !(is.character(parameters) && all(grepl("^-", parameters)))) {
    refuse("each must be a string that starts with \"-\".")
  }
  failure <- try_java(parameters, space)
  if (is.null(failure)) return(invisible())
  if (is.null(space) || any(grepl("Unrecognized|Invalid|Improperly", failure))) {
    refuse(paste(utils::head(failure, 2), collapse = ". "))
  }
  abort(
    "Java cannot start in the %.0f MB of address space that `ulimit -v` leaves. %s %s",
    space / 1024,
    "Raise the limit, or have Java reserve less, with MALLOC_ARENA_MAX=2 set before R",
    sprintf("starts and options(java.parameters = %s).", deparse1(frugal_parameters))
  )
}

frugal_parameters <- c(
  "-Xmx256m", "-XX:CompressedClassSpaceSize=32m", "-XX:ReservedCodeCacheSize=48m",
  "-XX:+UseSerialGC"
)

# Returns what Java prints if it fails to start within `space` KB, or NULL. The flags go
# through the environment, because the launcher accepts some that an embedded Java does not.
try_java <- function(parameters, space) {
  java <- Sys.which(c(file.path(Sys.getenv("JAVA_HOME"), "bin", "java"), "java"))
  if (!any(nzchar(java))) return(NULL)
  old <- Sys.getenv("JAVA_TOOL_OPTIONS", NA)
  on.exit({
    Sys.setenv(JAVA_TOOL_OPTIONS = old)
    if (is.na(old)) Sys.unsetenv("JAVA_TOOL_OPTIONS")
  })
  quiet <- c(paste0("-XX:ErrorFile=", tempfile()), "-XX:-CreateCoredumpOnCrash")
  flags <- c(stats::na.omit(old), dQuote(c(parameters, quiet), FALSE))
  Sys.setenv(JAVA_TOOL_OPTIONS = paste(flags, collapse = " "))
  command <- c(java[nzchar(java)][1], "-version")
  if (!is.null(space)) {
    command <- c(
      "sh", "-c", sprintf("ulimit -v %.0f; exec %s -version", space, shQuote(command[1]))
    )
  }
  output <- suppressWarnings(
    system2(command[1], shQuote(command[-1]), stdout = TRUE, stderr = TRUE, timeout = 30)
  )
  if (!is.null(attr(output, "status"))) {
    c(grep("^Picked up", output, value = TRUE, invert = TRUE), "")
  }
}

# The KB that `ulimit -v` leaves beside R, less room for the threads of a fit; NULL if unlimited.
spare_address_space <- function() {
  read <- function(file, label) {
    lines <- if (file.exists(file)) grep(label, readLines(file), value = TRUE)
    suppressWarnings(as.numeric(sub("^\\s*(\\S+).*", "\\1", sub(label, "", c(lines, "")[1]))))
  }
  limit <- read("/proc/self/limits", "^Max address space") / 1024
  if (!is.na(limit)) max(1, limit - read("/proc/self/status", "^VmSize:") - 200 * 1024)
}
