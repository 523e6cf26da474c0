# What happens on a worker. A job's `work` is the function that does one task.
fit_batch <- function(tasks, job) {
  old <- options(Filter(length, job$options))
  collation <- Sys.getlocale("LC_COLLATE")
  generator <- get0(".Random.seed", globalenv(), inherits = FALSE)
  on.exit({
    options(old)
    Sys.setlocale("LC_COLLATE", collation)
    suppressWarnings(rm(".Random.seed", envir = globalenv()))
    if (!is.null(generator)) assign(".Random.seed", generator, globalenv())
  })
  # The order of a factor's levels follows the collation.
  suppressWarnings(Sys.setlocale("LC_COLLATE", job$collation))
  lapply(tasks, function(task) {
    result <- fit_series(task, job)
    if (!is.null(task$file) && dir.exists(job$folder)) try(save_result(result, task), silent = TRUE)
    result
  })
}

fit_series <- function(task, job) {
  notes <- new.env()
  note <- function(kind, restart) {
    function(condition) {
      notes[[kind]] <- c(notes[[kind]], trimws(conditionMessage(condition)))
      invokeRestart(restart)
    }
  }
  result <- withCallingHandlers(
    tryCatch(job$work(task, job), error = function(e) list(error = explain_failure(e, job))),
    warning = note("warnings", "muffleWarning"), message = note("messages", "muffleMessage")
  )
  c(result, eapply(notes, paste, collapse = " "))
}

explain_failure <- function(error, job) {
  text <- conditionMessage(error)
  is_stale <- grepl("enlarge the heap", text) && job$caller != process_name() &&
    !identical(jvm$parameters, java_parameters())
  paste0(
    text, if (is_stale) " This worker's Java started before that option was set; start new workers."
  )
}

# The rows go by a name that no variable of the user's has, so that update() finds them.
plan_series <- function(task, job) {
  scope <- list2env(c(job$globals, list(.series = task$data)), parent = globalenv())
  formula <- job$formula
  environment(formula) <- scope
  # A formula may draw random numbers of its own.
  set.seed(task$seed, "Mersenne-Twister", "Inversion", "Rejection")
  arguments <- c(list(formula = formula, data = quote(.series), seed = task$seed), job$arguments)
  plan <- eval(as.call(c(dglmppm_plan, Filter(Negate(is.null), arguments))), scope)
  plan$origin[[1]][[1]] <- quote(dglmppm::dglmppm)
  plan
}

fit_and_report <- function(task, job) {
  plan <- plan_series(task, job)
  if (!is.null(task$shared)) {
    plan$model <- c(as_member(plan$model, task$shared$count), list(shared_odds = task$shared$odds))
  }
  fit <- fit_planned(plan)
  changes <- do.call(change_points, c(list(fit), job$report))
  list(
    fit = if (job$keep_fit) fit, changes = changes, episodes = episodes(fit),
    outliers = outliers(fit), overview = fit_overview(fit, changes),
    marks = series_marks(fit, changes),
    sizes = if (!is.null(task$shared)) {
      sizes_within(fit, task$shared$lower, task$shared$upper, job$report$level %||% 0.95)
    }
  )
}
