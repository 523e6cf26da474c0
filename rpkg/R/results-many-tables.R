#' Tables and pictures of many series
#'
#' [change_points()], [episodes()], [outliers()], `predict()` and `generics::augment()` take the
#' result of [dglmppm_many()], and return one table that starts with its `by` columns. The last two
#' need the fits, and so `keep = "fits"`. A series that failed has no rows.
#'
#' `plot()` and `ggplot2::autoplot()` give each series a row. A triangle points the way of each
#' change, and is paler the less probable that is; yellow marks an episode. Up to 30 series show
#' their data. After a joint fit, solid triangles take part in the shared changes, which are shaded,
#' and series that change alike are drawn together.
#'
#' @param x,object The result of [dglmppm_many()].
#' @param h The number of steps to forecast.
#' @param newdata Future rows, with the `by` columns. Only their series are forecast, and the result
#'   keeps their order. `augment()` takes it too, or as `data` the rows that were fitted.
#' @param ... For `predict()`, arguments of [predict.dglmppm()]. For `plot()`, graphical parameters.
#' @return A data frame; `plot()` returns `x` invisibly.
#' @example man-roxygen/limit-threads.R
#' @examplesIf requireNamespace("future", quietly = TRUE)
#' fits <- dglmppm_many(circumference ~ 1, Orange[1:14, ], by = Tree, chains = 2, seed = 1)
#' predict(fits, h = 2)
#' @example man-roxygen/restore-options.R
#' @name dglmppm_many-methods
NULL

series_keys <- function(many) {
  many$summary[seq_len(match("nobs", sub("^[.]", "", names(many$summary))) - 2)]
}

key_labels <- function(keys) do.call(paste, c(unname(as.list(keys)), sep = "/"))

# A column of ours that has the name of a `by` column has a leading dot.
own_column <- function(table, name) table[[paste0(".", name)]] %||% table[[name]]

kept_fits <- function(many, purpose) {
  if (is.null(many$fits)) abort("%s needs the fits. Fit again with keep = \"fits\".", purpose)
  many$fits
}

# Calls `action(fit, i)` for each of the `series` that has a fit, and names any that fails.
for_each_fit <- function(many, purpose, action, series = seq_len(nrow(many$summary))) {
  fits <- kept_fits(many, purpose)
  lapply(seq_along(fits), function(i) {
    if (!is.null(fits[[i]]) && i %in% series) {
      tryCatch(action(fits[[i]], i), error = function(e) {
        abort("In series `%s`: %s", names(fits)[i], conditionMessage(e))
      })
    }
  })
}

# The table at the default thresholds is stored, except in collections of formats 1 and 2.
many_table <- function(many, name, read, ...) {
  if (...length() == 0 && !is.null(many[[name]])) return(many[[name]])
  tables <- for_each_fit(many, sprintf("`%s()` here", name), function(fit, i) read(fit, ...))
  stack_by_series(tables, series_keys(many))
}

# Applies `action(fit, rows)` to each series' rows of `data`, and puts the results in their order.
by_rows <- function(many, purpose, data, name, action) {
  keys <- series_keys(many)
  if (!is.data.frame(data) || !all(names(keys) %in% names(data))) {
    abort("`%s` must be a data frame with %s.", name, backticks(names(keys)))
  }
  data <- as.data.frame(data)
  labels <- key_labels(data[names(keys)])
  series <- match(series_identities(data[names(keys)]), series_identities(keys))
  abort_at_row(is.na(series), labels, "`%s` must be of the series that were fitted", name)
  rows <- split(seq_along(series), factor(series, seq_len(nrow(keys))))
  tables <- for_each_fit(many, purpose, function(fit, i) {
    action(fit, data[rows[[i]], , drop = FALSE])
  }, unique(series))
  done <- unlist(rows[lengths(tables) > 0])
  if (length(done) == 0) abort("`%s` has no rows of a series that was fitted.", name)
  list(table = do.call(rbind, tables)[order(done), ], keys = keys[series[sort(done)], , FALSE])
}

#' @rdname dglmppm_many-methods
#' @export
predict.dglmppm_many <- function(object, h = NULL, newdata = NULL, ...) {
  many <- open_many(object)
  forecast <- function(fit, rows) data.frame(as.list(predict.dglmppm(fit, h, rows, ...)))
  if (is.null(newdata)) {
    tables <- for_each_fit(many, "`predict()`", function(fit, i) forecast(fit, NULL))
    return(stack_by_series(tables, series_keys(many)))
  }
  found <- by_rows(many, "`predict()`", newdata, "newdata", forecast)
  `rownames<-`(after_keys(found$keys, found$table), NULL)
}

#' @rawNamespace S3method(generics::augment, dglmppm_many, augment_many)
augment_many <- function(x, data = NULL, newdata = NULL, ...) {
  many <- open_many(x)
  if (!is.null(newdata %||% data)) {
    name <- if (is.null(newdata)) "data" else "newdata"
    return(by_rows(many, "`augment()`", newdata %||% data, name, function(fit, rows) {
      do.call(augment_fit, c(list(fit, ...), stats::setNames(list(rows), name)))
    })$table)
  }
  tables <- for_each_fit(many, "`augment()`", function(fit, i) augment_fit(fit, ...))
  stack_by_series(tables, series_keys(many))
}
