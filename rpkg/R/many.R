#' Fit many series
#'
#' Fits the same model to each series of a long data frame. The work goes
#' through the future framework, so `future::plan()` decides whether it runs
#' here, on local processes (`multisession`, not `multicore`), on a cluster or
#' on a batch scheduler. Results do not depend on the plan. Wrap the call in
#' `progressr::with_progress()` to see progress.
#'
#' A series that fails is named in a warning and does not affect the others.
#'
#' @inheritParams dglmppm
#' @param formula A formula, as for [dglmppm()].
#' @param data A data frame with the rows of all series.
#' @param by The column that names the series, bare or as a string, or several
#'   as strings.
#' @param ... Other arguments of [dglmppm()], such as `family` and `prior`.
#' @param time The time of each row, as a column of `data` or an expression in
#'   its columns.
#' @param keep `"summaries"` drops the fits, which saves memory and transfer.
#' @param cores Threads for each fit; one keeps workers from crowding each other.
#' @param report A list of arguments for [change_points()].
#' @return A list of class `dglmppm_many`. Its data frames start with the `by`
#'   columns:
#'   * `changes`: every series' [change_points()]. `change_points()` and
#'     `tidy()` return it too.
#'   * `summary`: a row a series, with the columns of
#'     [`glance()`][dglmppm-tidiers], which returns it, the fit's `seed`, any
#'     `error`, and its `warnings` and `messages`.
#'   * `fits`: the fits by name, `NULL` where one failed.
#' @examplesIf requireNamespace("future.apply", quietly = TRUE)
#' set.seed(1)
#' sales <- data.frame(
#'   shop = rep(c("north", "south"), each = 40),
#'   sold = rpois(80, rep(c(5, 15, 8, 8), each = 20))
#' )
#' dglmppm_many(sold ~ 1, sales, by = shop, family = poisson())
#' @export
dglmppm_many <- function(formula, data, by, ..., time = NULL, seed = NULL,
                         keep = c("fits", "summaries"), cores = 1,
                         report = list()) {
  check_installed("future.apply", "`dglmppm_many()`")
  if (missing(formula) || !inherits(formula, "formula")) {
    abort("`formula` must be a formula, as in y ~ 1.")
  }
  if (missing(data) || !is.data.frame(data) || nrow(data) == 0) {
    abort("`data` must be a data frame with rows.")
  }
  if (missing(by)) abort("`by` is missing: name the column that names the series.")
  data <- as.data.frame(data)
  by <- by_columns(substitute(by), data, parent.frame())
  groups <- split_series(data, by)
  data <- data[setdiff(names(data), by)]
  job <- series_job(
    formula, data, substitute(time), parent.frame(),
    list(..., cores = cores, progress = FALSE)
  )
  job$keep_fit <- check_choice(keep) == "fits"
  job$report <- report
  job$tick <- if (requireNamespace("progressr", quietly = TRUE)) {
    progressr::progressor(length(groups$rows))
  }
  seeds <- (check_seed(seed) + seq_along(groups$rows) * 7919) %%
    .Machine$integer.max
  tasks <- Map(function(rows, seed) {
    list(data = data[rows, , drop = FALSE], seed = seed)
  }, groups$rows, seeds)
  results <- future.apply::future_lapply(
    tasks, fit_series, job = job, future.seed = NULL, future.globals = FALSE,
    future.packages = "dglmppm"
  )
  collect_series(results, groups$keys, seeds, job$keep_fit)
}

by_columns <- function(expression, data, env) {
  is_column <- is.name(expression) && as.character(expression) %in% names(data)
  if (is_column) return(as.character(expression))
  by <- with_context("`by` must name columns of `data`", eval(expression, env))
  if (!is.character(by) || length(by) == 0 || !all(by %in% names(data))) {
    abort("`by` must name columns of `data`, not %s.", describe(by))
  }
  by
}

# Series keep the order in which they first appear.
split_series <- function(data, by) {
  for (name in by) {
    abort_at_row(is.na(data[[name]]), data[[name]], "`%s` must be known", name)
  }
  codes <- do.call(paste, unname(lapply(data[by], function(x) match(x, unique(x)))))
  keys <- data[!duplicated(codes), by, drop = FALSE]
  rows <- split(seq_along(codes), factor(codes, unique(codes)))
  names(rows) <- do.call(paste, c(unname(as.list(keys)), sep = "/"))
  list(keys = keys, rows = rows)
}

# What a worker needs besides its rows. Workers do not share the caller's
# variables, so those that the formula and the time use travel along.
series_job <- function(formula, data, time, env, arguments) {
  known <- (names(arguments) %in% names(formals(dglmppm)))
  do.call(check_dots_empty, arguments[!known])
  arguments$family <- family_name(arguments$family %||% "gaussian")
  arguments$fixed <- fixed_names(arguments$fixed)
  time <- evaluate_time(time, data, env)$expression
  constants <- list()
  for (part in list(list(formula, environment(formula)), list(time, env))) {
    names <- split_names(part[[1]], data, part[[2]], nrow(data))
    outside <- setdiff(names$per_row, names(data))
    if (length(outside) > 0) {
      abort("%s must be a column of `data`.", backticks(outside))
    }
    constants[names(names$constants)] <- names$constants
  }
  environment(formula) <- list2env(constants, parent = globalenv())
  list(formula = formula, time = time, arguments = arguments)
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
    tryCatch(
      fit_and_report(task, job),
      error = function(e) list(error = conditionMessage(e))
    ),
    warning = note("warnings", "muffleWarning"),
    message = note("messages", "muffleMessage")
  )
  if (!is.null(job$tick)) job$tick()
  c(result, eapply(notes, paste, collapse = " "))
}

fit_and_report <- function(task, job) {
  formula <- job$formula
  scope <- list2env(
    list(dglmppm = dglmppm, formula = formula, data = task$data),
    parent = environment(formula)
  )
  arguments <- c(
    list(formula = quote(formula), data = quote(data), time = job$time, seed = task$seed),
    job$arguments
  )
  fit <- do.call("dglmppm", arguments, envir = scope)
  fit$call$formula <- fit$model$formula
  changes <- do.call(change_points, c(list(fit), job$report))
  list(
    fit = if (job$keep_fit) fit, changes = changes,
    overview = fit_overview(fit, changes)
  )
}
