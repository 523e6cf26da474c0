new_condition <- function(class, format, ...) {
  text <- if (...length() > 0) sprintf(format, ...) else format
  structure(list(message = text, call = NULL), class = c(class, "condition"))
}

abort <- function(format, ..., class = NULL) {
  stop(new_condition(c(class, "dglmppm_error", "error"), format, ...))
}

warn <- function(format, ..., class = NULL) {
  warning(new_condition(c(class, "dglmppm_warning", "warning"), format, ...))
}

inform <- function(format, ...) {
  class <- c("dglmppm_message", "message")
  message(new_condition(class, paste0(format, "\n"), ...))
}

# Gives an error from the user's own expression our class and some context.
with_context <- function(context, expression) {
  tryCatch(expression, error = function(e) {
    if (inherits(e, "dglmppm_error")) stop(e)
    abort("%s: %s", context, conditionMessage(e))
  })
}

# Stops at the first row where `bad` holds, showing its value.
abort_at_row <- function(bad, values, format, ...) {
  row <- which(bad)[1]
  if (!is.na(row)) {
    abort(
      "%s, but row %d is %s.", sprintf(format, ...), row, describe(values[row])
    )
  }
}

describe <- function(x) {
  if (is.factor(x)) x <- as.character(x)
  if (is.null(x)) {
    "NULL"
  } else if (!is.atomic(x) || length(x) != 1) {
    sprintf("a %s of length %d", class(x)[1], length(x))
  } else if (is.character(x)) {
    encodeString(x, quote = "\"")
  } else {
    format(x, digits = 15)
  }
}

backticks <- function(names) paste0("`", names, "`", collapse = ", ")

with_commas <- function(x) {
  formatC(x, format = "f", digits = 0, big.mark = ",", decimal.mark = ".")
}

`%||%` <- function(x, otherwise) if (is.null(x)) otherwise else x
