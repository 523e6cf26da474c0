# The folder of finished series. Each has one file, which holds its result in bytes, their
# checksum, and the `key` of everything that the result depends on.
open_folder <- function(folder) {
  if (is.null(folder)) return(NULL)
  if (!is.character(folder) || length(folder) != 1 || is.na(folder) || !nzchar(folder)) {
    abort("`folder` must be a path, not %s.", describe(folder))
  }
  dir.create(folder, showWarnings = FALSE, recursive = TRUE)
  if (!dir.exists(folder) || file.access(folder, 2) != 0) {
    abort("`folder` must be a folder that can be written to, but %s is not.", describe(folder))
  }
  normalizePath(folder)
}

folder_seed <- function(folder, seed) {
  drawn <- check_seed(seed)
  if (is.null(folder) || !is.null(seed)) return(drawn)
  file <- file.path(folder, ".seed")
  kept <- tryCatch(readRDS(file), condition = function(e) NULL)
  if (is_number(kept)) return(kept)
  write_atomically(drawn, file)
  drawn
}

with_files <- function(tasks, identities, job) {
  if (is.null(job$folder)) return(tasks)
  job$arguments$cores <- NULL
  settings <- checksum(list(
    job[c("formula", "arguments", "globals", "keep_fit", "report", "collation")],
    job$options$contrasts, format_version, format(utils::packageVersion("dglmppm")),
    unname(tools::md5sum(system.file("java", "dglmppm.jar", package = "dglmppm")))
  ))
  Map(function(task, name, identity) {
    # The checksum keeps apart names that a file system would confuse.
    c(task, list(
      file = file.path(job$folder, sprintf("%s-%s.rds", file_stem(name), substr(identity, 1, 16))),
      key = checksum(list(settings, as.list(task$data), task$seed))
    ))
  }, tasks, names(tasks), identities)
}

file_stem <- function(name) substr(gsub("[^A-Za-z0-9]+", "_", name, useBytes = TRUE), 1, 40)

# Format 2 ended a file's name with 12 digits that depended on the version of R.
remove_superseded <- function(tasks, folder) {
  if (is.null(folder)) return(invisible())
  ending <- "-[0-9a-f]{12}[.]rds$"
  old <- dir(folder, ending)
  renewed <- names(Filter(function(task) file.exists(task$file), tasks))
  unlink(file.path(folder, old[sub(ending, "", old) %in% file_stem(renewed)]))
}

# digest() leaves out the header of a serialised object, which names the version of R.
checksum <- function(x) digest::digest(canonical(x), serialize = !is.raw(x), serializeVersion = 2)

# Code is taken as text, since its stored form differs between sessions.
canonical <- function(x) {
  if (is.function(x) || is.language(x)) return(deparse(x))
  if (is.list(x)) list(lapply(unclass(x), canonical), class(x)) else x
}

# A file is whole or absent, whenever the process ends.
write_atomically <- function(x, file) {
  partial <- tempfile(".partial-", dirname(file))
  on.exit(unlink(partial))
  saveRDS(x, partial)
  if (!file.rename(partial, file)) stop("it could not be renamed")
}

# A failure may be passing, so it is not saved.
save_result <- function(result, task) {
  if (!is.null(result$error)) return(invisible())
  bytes <- serialize(result, NULL)
  saved <- list(
    format_version = format_version, key = task$key, checksum = checksum(bytes), bytes = bytes
  )
  tryCatch(write_atomically(saved, task$file), error = function(e) {
    warn("%s could not be saved: %s.", task$file, conditionMessage(e))
  })
}

is_saved <- function(task) is.null(task$file) || !is.null(read_result(task))

read_result <- function(task) {
  if (is.null(task$file) || !file.exists(task$file)) return(NULL)
  tryCatch({
    saved <- readRDS(task$file)
    if (identical(saved$key, task$key) && identical(saved$checksum, checksum(saved$bytes))) {
      unserialize(saved$bytes)
    }
  }, error = function(e) NULL, warning = function(w) NULL)
}
