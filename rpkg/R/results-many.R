collect_series <- function(results, keys, seeds, keep_fits, shared = NULL) {
  text <- function(name) {
    vapply(results, function(result) result[[name]] %||% NA_character_, "")
  }
  stack <- function(name) do.call(rbind, unname(lapply(results, `[[`, name)))
  errors <- text("error")
  failed <- !is.na(errors)
  if (all(failed)) {
    abort("Every series failed. `%s`: %s", names(results)[1], errors[1])
  }
  summary <- cbind(
    stack("overview")[match(seq_along(results), which(!failed)), ],
    seed = seeds, error = errors, warnings = text("warnings"), messages = text("messages")
  )
  many <- new_stored(
    "dglmppm_many",
    changes = stack_by_series(lapply(results, `[[`, "changes"), keys),
    episodes = stack_by_series(lapply(results, `[[`, "episodes"), keys),
    outliers = stack_by_series(lapply(results, `[[`, "outliers"), keys),
    summary = after_keys(keys, summary), marks = unname(lapply(results, `[[`, "marks")),
    fits = if (keep_fits) lapply(results, `[[`, "fit")
  )
  rownames(many$summary) <- NULL
  if (!is.null(shared)) {
    many$shared <- with_series_table(shared, results, keys)
    for (problem in shared_problem(shared)) warn("%s", problem, class = "dglmppm_convergence")
  }
  signal_series(errors, "failed", warn)
  signal_series(text("warnings"), "gave warnings", warn)
  signal_series(text("messages"), "gave messages", inform)
  many
}

stack_by_series <- function(tables, keys) {
  owners <- rep(seq_along(tables), vapply(tables, NROW, 0))
  # A series may lack a column, such as a level of a factor.
  columns <- unique(unlist(lapply(tables, names)))
  tables <- lapply(Filter(length, tables), function(table) {
    for (name in setdiff(columns, names(table))) table[[name]] <- rep(NA, nrow(table))
    table
  })
  `rownames<-`(after_keys(keys[owners, , drop = FALSE], do.call(rbind, unname(tables))), NULL)
}

after_keys <- function(keys, table) {
  taken <- names(table) %in% names(keys)
  names(table)[taken] <- paste0(".", names(table)[taken])
  cbind(keys, table)
}

signal_series <- function(texts, what, signal) {
  texts <- texts[!is.na(texts)]
  if (length(texts) > 0) {
    signal(
      "%d series %s (%s); see `$summary`. `%s`: %s", length(texts), what,
      toString(names(texts), 200), names(texts)[1], texts[1]
    )
  }
}

open_many <- function(x) open_stored(x, "dglmppm_many", "x")

#' @export
print.dglmppm_many <- function(x, ...) {
  summary <- open_many(x)$summary
  own <- function(name) own_column(summary, name)
  if (!is.null(x$shared)) cat(shared_lines(x), strwrap(shared_problem(x$shared)), "", sep = "\n")
  cat(sprintf(
    "%d series: %d with changes, %d with warnings, %d failed\n", nrow(summary),
    sum(own("changes") > 0, na.rm = TRUE), sum(!is.na(own("warnings"))),
    sum(!is.na(own("error")))
  ))
  brief <- c("time", "prob", "lower_time", "upper_time", "size", "ratio", "kind")
  shown <- sub("^[.]", "", names(x$changes)) %in% c(names(series_keys(x)), brief)
  shown[seq_along(series_keys(x))] <- TRUE
  if (nrow(x$changes) > 0) print(utils::head(x$changes[shown], 10), digits = 3)
  if (nrow(x$changes) > 10) cat("... and more: see `$changes`\n")
  if (NROW(x$episodes) > 0) {
    cat(counted(nrow(x$episodes), "episode"), if (nrow(x$episodes) > 10) ", first", ":\n", sep = "")
    print(utils::head(x$episodes, 10), digits = 3)
  }
  invisible(x)
}

#' @rawNamespace S3method(generics::tidy, dglmppm_many, tidy_many)
tidy_many <- function(x, ...) {
  warn_unused(...)
  open_many(x)$changes
}

#' @rawNamespace S3method(generics::glance, dglmppm_many, glance_many)
glance_many <- function(x, ...) {
  warn_unused(...)
  open_many(x)$summary
}
