# Runs one engine task and returns its tables: a vector for one column, else a
# matrix.
run_engine <- function(task, model, options = list(), series = model$series,
                       stored = numeric(), partitions = raw(),
                       progress = interactive()) {
  finish_job(start_job(task, engine_input(model, series), options, stored, partitions), progress)
}

# All that the engine needs of a model, as text and vectors.
engine_input <- function(model, series = model$series) {
  list(
    spec = spec_json(model$spec), rows = flatten_series(series, model),
    more = c(group_arrays(series), time_arrays(series, model))
  )
}

start_job <- function(task, input, options, stored = numeric(), partitions = raw()) {
  ensure_jvm()
  arrays <- lapply(
    c(input$rows, list(stored, partitions), input$more),
    function(x) if (length(x) == 1) rJava::.jarray(x) else x
  )
  do.call(call_engine, c(list("I", "start", task, input$spec, to_json(options)), arrays))
}

# `progress` is a flag, or a function to tell the share done.
finish_job <- function(job, progress = FALSE) {
  force(job)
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
    answers$calm <- NULL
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
    if (is.null(series$tied)) integer() else tabulate(row_steps(series)),
    as.numeric(series$lower), as.numeric(series$upper)
  )
}

time_arrays <- function(series, model) {
  indexed <- Filter(function(term) !is.null(term$period), model$prior$parts$terms)
  labels <- vapply(indexed, `[[`, "", "label")
  ends <- ends_step(series)
  list(as.numeric(series$elapsed[ends]), as.numeric(series$cycles[ends, labels]))
}

call_engine <- function(signature, method, ...) {
  tryCatch(
    rJava::.jcall("org/dglmppm/facade/Engine", signature, method, ...),
    error = abort_from_java
  )
}

# rJava gives a Java exception's classes to its condition. It fails by itself only when it cannot
# make an array.
abort_from_java <- function(error) {
  if (inherits(error, "OutOfMemoryError") || !inherits(error, "Throwable")) {
    abort(
      "The engine stopped: the Java heap ran out (%s); use fewer draws, or enlarge the heap %s.",
      conditionMessage(error), heap_advice(2 * heap_size())
    )
  }
  advice <- if (inherits(error, "HeapTooSmallException")) {
    heap_advice(rJava::.jcall(error[["jobj"]], "D", "megabytes"))
  } else if (inherits(error, "HeapExhaustedException")) {
    heap_advice(2 * heap_size())
  }
  cause <- rJava::.jcall(error[["jobj"]], "S", "getMessage")
  abort("The engine stopped: %s.", paste(c(cause, advice), collapse = " "))
}

# The engine takes flat arrays, a lone number as an array of one, and no empty fields.
to_json <- function(x) {
  flatten <- function(x) if (is.list(x)) lapply(x[lengths(x) > 0], flatten) else as.vector(x)
  x <- flatten(x)
  # jsonlite would write the locale's decimal comma.
  locale <- Sys.getlocale("LC_NUMERIC")
  on.exit(suppressWarnings(Sys.setlocale("LC_NUMERIC", locale)))
  Sys.setlocale("LC_NUMERIC", "C")
  if (length(x) == 0) "{}" else as.character(jsonlite::toJSON(x, auto_unbox = TRUE, digits = I(17)))
}

# A blocking call would ignore Ctrl-C; Sys.sleep() lets it through.
wait_for <- function(job, progress) {
  bar <- NULL
  on.exit(if (!is.null(bar)) close(bar))
  polls <- 0
  while (!call_engine("Z", "await", job, 100L)) {
    Sys.sleep(0.001)
    polls <- polls + 1
    if (is.function(progress)) {
      if (polls %% 10 == 0) progress(call_engine("D", "progress", job))
    } else if (progress && polls >= 10) {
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
