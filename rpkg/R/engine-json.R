# Writes lists, strings, flags and finite numbers; NULL fields are left
# out. The engine takes a lone number as an array of one.
to_json <- function(x) {
  if (is.list(x) && length(x) > 0 && is.null(names(x))) {
    return(paste0("[", paste(vapply(x, to_json, ""), collapse = ","), "]"))
  }
  if (is.list(x)) {
    x <- x[lengths(x) > 0]
    fields <- sprintf("\"%s\":%s", names(x), vapply(x, to_json, ""))
    return(paste0("{", paste(fields, collapse = ","), "}"))
  }
  items <- if (is.character(x)) {
    paste0("\"", x, "\"")
  } else if (is.logical(x)) {
    tolower(x)
  } else {
    chartr(",", ".", sprintf("%.17g", as.numeric(x)))
  }
  if (length(x) == 1) items else paste0("[", paste(items, collapse = ","), "]")
}
