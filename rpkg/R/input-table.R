# Checks of a table's other columns, for what would make a fit wrong in silence.

# Enough rows to tell a column of times by.
rows_to_tell_times <- 50

# A column's first values as times, or NULL unless they are dates or calendar labels. Its last
# may be a footer. Dates whose day and month are ambiguous come back as NA.
peek_times <- function(column) {
  if (!is.atomic(column) && !inherits(column, "POSIXlt") || NCOL(column) != 1) return(NULL)
  known <- which(!is.na(column) & (!is_categorical(column) | nzchar(as.character(column))))
  first <- column[utils::head(known[-max(2, length(known))], rows_to_tell_times)]
  times <- tryCatch(suppressMessages(read_times(first)), error = function(e) {
    if (inherits(e, "dglmppm_ambiguous")) NA
  })
  is_label <- is_categorical(column) && !is.null(attr(times, "form"))
  is_time <- is_dated(times) || is_label || inherits(times, c("yearmon", "yearqtr"))
  if (identical(times, NA) || (is_time && length(times) > 0)) times
}

# The columns that hold times, by name. Plain numbers do only if their name says so.
time_columns <- function(columns) {
  is_named <- grepl("^(year|month|week|day|date|time)s?$", names(columns), ignore.case = TRUE)
  Filter(length, Map(function(column, is_named) {
    if (is_named && is.numeric(column)) {
      structure(as.numeric(stats::na.omit(column)), is_plain = TRUE)
    } else if (!is.numeric(column) || is.object(column) || isTRUE(column[1] >= 180001)) {
      peek_times(column)
    }
  }, columns, is_named))
}

# Without `time` the rows are taken in order, which is backwards if the newest is first.
tell_unused_times <- function(columns, formula) {
  found <- time_columns(columns[!names(columns) %in% all.vars(formula[[2]])])
  for (name in names(found)) {
    times <- found[[name]]
    is_ordered <- !isTRUE(is.unsorted(times))
    is_backwards <- !is_ordered && !is.unsorted(rev(times))
    # A covariate, or a number such as the month of each year, matters only if it runs backwards.
    is_incidental <- name %in% all.vars(formula) || isTRUE(attr(times, "is_plain"))
    if (is_incidental && !is_backwards) next
    order <- if (is_backwards) ", which is newest first" else if (!is_ordered) ", not by time"
    return(inform(
      "`%s` holds times, but the rows are taken in their own order%s. To use it, give time = %s.",
      name, order %||% "", deparse1(as.name(name), backtick = TRUE)
    ))
  }
}

# New rows without times are the next steps, which is wrong if their times are under another name.
check_no_other_times <- function(model, columns, following, observed) {
  expected <- all.vars(model$time_expression)
  others <- columns[!names(columns) %in% c(model$design$variables, model$response$variables)]
  is_calendar <- is_dated(model$axis$like) || !is.null(model$axis$form)
  found <- time_columns(others)
  names <- c(
    names(others)[tolower(names(others)) %in% tolower(expected)],
    if (is_calendar) names(Filter(function(times) is.null(attr(times, "is_plain")), found)),
    if (!is_calendar && length(expected) > 0) names(found)
  )
  for (name in names) {
    times <- tryCatch(read_later_times(model$axis, others[[name]]), error = function(e) NULL)
    agrees <- length(times) == length(following) && all(is_same_time(following, times))
    if (!agrees || (observed && length(expected) > 0)) {
      abort(
        "`newdata` has times in `%s`, but %s. Rename that column, or drop it %s.", name,
        if (length(expected) > 0) paste("the model's are in", backticks(expected)) else
          "the model took its own from a series",
        "if the rows are simply the next steps"
      )
    }
  }
}

total_pattern <- "^\\W*((grand|sub)[- ]?)?(totals?|sum|average)(\\W+\\d+)?\\W*$"

# A spreadsheet's row of totals would pass for a vast change.
check_no_totals <- function(labels, y, kept) {
  rows <- kept[!is.na(y[kept])]
  for (name in names(Filter(is_categorical, labels))) {
    if (length(labels[[name]]) != length(y)) next
    text <- as.character(labels[[name]][rows])
    distinct <- unique(text)
    totals <- distinct[grepl(total_pattern, distinct, ignore.case = TRUE, useBytes = TRUE)]
    is_total <- text %in% totals
    # Many such rows are a group of their own.
    if (any(is_total) && sum(is_total) <= max(1, length(rows) / 5)) {
      abort(
        "Row %d is labelled %s in %s, so it is no observation. Leave it out of the data.",
        rows[is_total][1], describe(text[is_total][1]), name
      )
    }
  }
  last <- rows[length(rows)]
  others <- y[rows[-length(rows)]]
  if (sum(others > 0) >= 20 && all(others >= 0) && abs(y[last] / sum(others) - 1) < 1e-9) {
    warn("Row %d is the sum of all the rows before it. If it is a total, leave it out.", last)
  }
}

# The columns that may label a row, named as a message would.
row_labels <- function(columns, formula, times, row_names) {
  others <- columns[!names(columns) %in% all.vars(formula)]
  labels <- c(
    stats::setNames(others, sprintf("`%s`", names(others))),
    list("`time`" = times, "the row names" = row_names)
  )
  Filter(length, labels)
}
