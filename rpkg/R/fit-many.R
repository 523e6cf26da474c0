#' Fit many series
#'
#' Fits the same model to each series of a long data frame. The work goes
#' through the future framework, so `future::plan()` decides whether it runs
#' here, on local processes (`multisession`, not `multicore`), on a cluster or
#' on a batch scheduler. Results do not depend on the plan. Wrap the call in
#' `progressr::with_progress()` to see progress.
#'
#' A series that fails is named in a warning and does not affect the others. If a
#' worker dies, what has finished is kept, the workers are restarted, and the lost
#' series are tried once more. A cluster of your own cannot be restarted, so the
#' work goes on in local processes. Workers get the functions, variables and packages
#' that the formula uses, and the options `contrasts` and `java.parameters`.
#'
#' @section Shared changes:
#' With `shared = TRUE` the series are fitted jointly, aligned by `time`. Each keeps its own model
#' and breaks, but at a few times the chance of a break rises for all. So a change that is too faint
#' in any one can be found; see [shared_changes()]. The series may also have noise in common,
#' with a weight of its own in each. They may start and end at different times, and have gaps.
#'
#' Each of the `chains` of the joint fit is one task for a worker, and holds all series; by default
#' it makes 120 iterations of warm-up and 250 more. If an R-hat of the shared changes is above 1.1,
#' the fit warns; with at most 2,500 steps in all, it first tries four times that length. Each
#' series then gets an ordinary fit, whose prior has the chances of a break that the others give it.
#' [update()], [backtest()] and [one_step()] on such a fit use its own series alone.
#'
#' Shared changes are at least three times apart. The series need the default model, with a level.
#' There may be 100,000 distinct times, and 20,000,000 times by series, as far as the heap allows.
#'
#' @section Resuming:
#' With a `folder`, each series is saved there as it finishes. After Ctrl-C, a crash
#' or a time limit, the same call fits only the rest, and returns what an unbroken run
#' would have. A file that is damaged, or is of other data, settings or another version
#' of dglmppm, is fitted again and replaced. Without a `seed`, the folder keeps the
#' first one drawn. Each series' own seed goes by its name, so adding or dropping a series
#' leaves the others as they were, unless they are fitted jointly. Joint chains are saved too.
#'
#' @inheritParams dglmppm
#' @param formula A formula, as for [dglmppm()], or an `sts` object.
#' @param data A data frame with the rows of all series, or an `sts` object, whose units they are.
#' @param by The column that names the series, bare or as a string, or several
#'   as strings.
#' @param ... Other arguments of [dglmppm()], such as `family` and `prior`.
#' @param time The time of each row, as a column of `data` or an expression in
#'   its columns.
#' @param keep `"summaries"` drops the fits, which saves memory and transfer.
#' @param cores Threads for each fit; one keeps workers from crowding each other.
#' @param report A list of arguments for [change_points()].
#' @param folder A folder in which to save each finished series; it is created if need be.
#' @param shared Whether to fit the series jointly, and find the changes that they share.
#' @return A list of class `dglmppm_many`. Its data frames start with the `by`
#'   columns; a column of ours that has one of their names gets a leading dot.
#'   * `changes`: every series' [change_points()]. `change_points()` and
#'     `tidy()` return it too.
#'   * `episodes`, `outliers`: every series' [episodes()] and [outliers()], which return them too.
#'   * `summary`: a row a series, with the columns of
#'     [`glance()`][dglmppm-tidiers], which returns it, the fit's `seed`, any
#'     `error`, and its `warnings` and `messages`.
#'   * `fits`: the fits by name, `NULL` where one failed.
#'   * `shared`: for a joint fit, what [shared_changes()] describes.
#' @seealso [dglmppm_many-methods] for forecasts, tables and plots.
#' @example man-roxygen/limit-threads.R
#' @examplesIf requireNamespace("future", quietly = TRUE)
#' set.seed(1)
#' sales <- data.frame(
#'   shop = rep(c("north", "south"), each = 40),
#'   sold = rpois(80, rep(c(5, 15, 8, 8), each = 20))
#' )
#' dglmppm_many(sold ~ 1, sales, by = shop, family = poisson(), seed = 1)
#' @example man-roxygen/restore-options.R
#' @export
dglmppm_many <- function(formula, data, by, ..., time = NULL, seed = NULL,
                         keep = c("fits", "summaries"), cores = 1,
                         report = list(), weights = NULL, subset = NULL, offset = NULL,
                         folder = NULL, shared = FALSE) {
  check_installed("future", "`dglmppm_many()`")
  if (!missing(formula) && is_sts(formula)) {
    data <- formula
    formula <- if (data@multinomialTS) cbind(observed, population - observed) ~ 1 else observed ~ 1
  }
  sts <- if (!missing(data) && is_sts(data)) data
  if (!is.null(sts)) data <- sts_table(sts)
  if (missing(formula) || !inherits(formula, "formula")) {
    abort("`formula` must be a formula, as in y ~ 1.")
  }
  if (missing(data) || !is.data.frame(data) || nrow(data) == 0) {
    abort("`data` must be a data frame with rows.")
  }
  if (missing(by) && is.null(sts)) abort("`by` is missing: name the column that names the series.")
  index <- if (is.null(sts)) unwrap_data(data)$index else quote(epoch)
  data <- as.data.frame(data)
  by <- if (missing(by)) "unit" else by_columns(substitute(by), data, parent.frame())
  groups <- split_series(data, by)
  looked_up <- data_arguments(parent.frame(), environment())
  looked_up <- looked_up[c("time", "weights", "subset", "offset")]
  looked_up$time <- evaluate_time(looked_up$time %||% index, data, parent.frame())$expression
  data <- data[setdiff(names(data), setdiff(by, unlist(lapply(c(formula, looked_up), all.vars))))]
  arguments <- list(..., cores = cores, progress = FALSE)
  if (!is.null(sts)) {
    arguments$family <- family_name(arguments$family %||% sts_family(sts))
    looked_up$offset <- looked_up$offset %||% population_offset(sts, formula, arguments$family)
  }
  job <- series_job(formula, data, looked_up, parent.frame(), arguments)
  job[c("keep_fit", "report")] <- list(check_choice(keep) == "fits", report)
  job$folder <- open_folder(folder)
  fit_groups(data, groups, job, folder_seed(job$folder, seed), check_flag(shared))
}

fit_groups <- function(data, groups, job, seed, shared) {
  seeds <- (seed + as.numeric(digest::digest2int(groups$identities))) %% .Machine$integer.max
  tasks <- Map(function(rows, seed) {
    list(data = data[rows, , drop = FALSE], seed = seed)
  }, groups$rows, seeds)
  tasks <- with_files(tasks, groups$identities, job)
  frame <- environment()
  progressor <- function(steps) {
    if (!requireNamespace("progressr", quietly = TRUE)) return(invisible_dots)
    progressr::progressor(steps, envir = frame)
  }
  done <- if (shared) {
    fit_shared(tasks, job, seed, progressor)
  } else {
    list(results = run_series(tasks, job, progressor(length(tasks))))
  }
  remove_superseded(tasks, job$folder)
  collect_series(done$results, groups$keys, seeds, job$keep_fit, done$shared)
}

invisible_dots <- function(...) invisible()

by_columns <- function(expression, data, env) {
  is_column <- is.name(expression) && as.character(expression) %in% names(data)
  if (is_column) return(as.character(expression))
  by <- with_context("`by` must name columns of `data`", eval(expression, env))
  if (!is.character(by) || length(by) == 0 || !all(by %in% names(data))) {
    abort("`by` must name columns of `data`, not %s.", describe(by))
  }
  by
}

# Series keep the order in which they first appear. Their `identities` go by their names alone.
split_series <- function(data, by) {
  for (name in by) {
    abort_at_row(is.na(data[[name]]), data[[name]], "`%s` must be known", name)
  }
  codes <- key_codes(data[by])
  keys <- data[!duplicated(codes), by, drop = FALSE]
  rows <- split(seq_along(codes), factor(codes, unique(codes)))
  names(rows) <- key_labels(keys)
  list(keys = keys, rows = rows, identities = series_identities(keys))
}

key_codes <- function(keys) do.call(paste, unname(lapply(keys, function(x) match(x, unique(x)))))

series_identities <- function(keys) {
  codes <- key_codes(keys)
  text <- do.call(cbind, unname(lapply(keys, function(x) enc2utf8(as.character(x)))))
  distinct <- which(!duplicated(codes))
  vapply(distinct, function(row) checksum(text[row, ]), "")[match(codes, codes[distinct])]
}

# What a worker needs besides its rows: the call, and the variables, packages and options
# that it would find here. `looked_up` holds the arguments that are evaluated in the data.
series_job <- function(formula, data, looked_up, env, arguments) {
  do.call(check_dots_empty, arguments[!names(arguments) %in% names(formals(dglmppm))])
  arguments$family <- family_name(arguments$family %||% "gaussian")
  arguments$fixed <- fixed_names(arguments$fixed)
  contrasts <- lapply(unname(getOption("contrasts")), as.name)
  needs <- Map(
    find_needs, list(as.list(formula)[-1], c(looked_up, contrasts)), c(environment(formula), env),
    MoreArgs = list(data = data)
  )
  globals <- c(needs[[1]]$globals, needs[[2]]$globals)
  environment(formula) <- globalenv()
  job <- list(
    work = fit_and_report, formula = formula, arguments = c(looked_up, arguments),
    globals = globals[!duplicated(names(globals))],
    packages = unique(c("dglmppm", needs[[1]]$packages, needs[[2]]$packages))
  )
  c(job, worker_settings())
}

worker_settings <- function() {
  list(
    options = list(
      contrasts = getOption("contrasts"), java.parameters = getOption("java.parameters")
    ),
    collation = Sys.getlocale("LC_COLLATE"), caller = process_name()
  )
}

find_needs <- function(expressions, env, data) {
  expression <- as.call(c(as.name("{"), unname(expressions)))
  outside <- setdiff(split_names(expression, data, env, nrow(data))$per_row, names(data))
  if (length(outside) > 0) abort("%s must be a column of `data`.", backticks(outside))
  # As a function's arguments, the columns hide variables of the same names.
  columns <- intersect(c(names(data), "."), all.vars(expression))
  formals <- as.pairlist(stats::setNames(vector("list", length(columns)), columns))
  found <- future::getGlobalsAndPackages(call("function", formals, expression), envir = env)
  list(globals = unclass(found$globals)[seq_along(found$globals)], packages = found$packages)
}

process_name <- function() paste(Sys.info()[["nodename"]], Sys.getpid())
