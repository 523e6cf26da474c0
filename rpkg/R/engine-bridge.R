# Runs one engine task and returns its tables: a vector for one column, else a
# matrix.
run_engine <- function(task, model, options = list(), series = model$series,
                       stored = numeric(), partitions = raw(),
                       progress = interactive()) {
  ensure_jvm()
  arrays <- lapply(
    c(flatten_series(series, model), list(stored, partitions), group_arrays(series)),
    function(x) if (length(x) == 1) rJava::.jarray(x) else x
  )
  job <- do.call(call_engine, c(
    list("I", "start", task, spec_json(model$spec), to_json(options)), arrays
  ))
  on.exit(call_engine("Z", "release", job))
  wait_for(job, progress)
  names <- call_engine("[S", "tables", job)
  tables <- lapply(stats::setNames(nm = names), read_table, job = job)
  c(tables, list(partitions = call_engine("[B", "partitions", job)))
}

# Runs a task that reads a fit's draws.
query_fit <- function(task, fit, options = list(), ...) {
  run_engine(
    task, fit$model, options,
    stored = as.vector(t(fit$draws)), partitions = fit$partitions, ...
  )
}

# The answers for the fit last asked about, which print(), change_points() and
# plot() share. Nothing here is saved with a fit.
answers <- new.env(parent = emptyenv())

# Writing the model anew would be a fifth of the cost of an online step.
spec_json <- function(spec) {
  if (!identical(answers$written$spec, spec)) {
    answers$written <- list(spec = spec, json = to_json(spec))
  }
  answers$written$json
}

# Like query_fit(), for tasks whose result depends on nothing else.
recall <- function(task, fit, options = list()) {
  subject <- fit[c("model", "draws", "partitions")]
  if (!identical(answers$subject, subject)) {
    answers$subject <- subject
    answers$known <- list()
  }
  key <- paste(task, to_json(options))
  answer <- answers$known[[key]] %||% query_fit(task, fit, options)
  answers$known[[key]] <- answer
  answers$known <- utils::tail(answers$known, 4)
  answer
}

# Covariates and trials may be unknown in rows that have no response.
flatten_series <- function(series, model) {
  known <- function(x) {
    x <- as.numeric(x)
    replace(x, is.na(x), 0)
  }
  x <- series$x
  if (!is.null(model$spec$slope)) x[, model$spec$slope + 1] <- 0
  list(
    as.numeric(series$y),
    if (is_level_only(model$design)) numeric() else known(t(x)),
    known(series$offset), known(series$trials)
  )
}

group_arrays <- function(series) {
  list(
    as.numeric(series$weights),
    if (is.null(series$tied)) integer() else tabulate(row_steps(series))
  )
}

call_engine <- function(signature, method, ...) {
  tryCatch(
    rJava::.jcall("org/dglmppm/facade/Engine", signature, method, ...),
    error = function(e) abort_from_java(conditionMessage(e))
  )
}

abort_from_java <- function(text) {
  cause <- sub("^java[.]lang[.]\\w+Exception: ", "", text)
  if (grepl("OutOfMemory|Unable to (create|allocate)", cause)) {
    cause <- "the Java heap ran out; use fewer draws, or enlarge the heap"
  }
  if (grepl("enlarge the heap", cause)) {
    needed <- regmatches(cause, regexec("need about (\\d+) MB", cause))[[1]][2]
    cause <- paste(cause, heap_advice(if (is.na(needed)) 2 * heap_size() else as.numeric(needed)))
  }
  abort("The engine stopped: %s.", cause)
}

# A blocking call would ignore Ctrl-C; Sys.sleep() lets it through.
wait_for <- function(job, progress) {
  bar <- NULL
  on.exit(if (!is.null(bar)) close(bar))
  polls <- 0
  while (!call_engine("Z", "await", job, 100L)) {
    Sys.sleep(0.001)
    polls <- polls + 1
    if (progress && polls >= 10) {
      bar <- bar %||% utils::txtProgressBar(style = 3, file = stderr())
      utils::setTxtProgressBar(bar, call_engine("D", "progress", job))
    }
  }
  if (!is.null(bar)) utils::setTxtProgressBar(bar, 1)
}

read_table <- function(name, job) {
  columns <- call_engine("[S", "columns", job, name)
  values <- call_engine("[D", "values", job, name)
  if (length(columns) == 1) return(values)
  matrix(
    values, ncol = length(columns), byrow = TRUE, dimnames = list(NULL, columns)
  )
}
