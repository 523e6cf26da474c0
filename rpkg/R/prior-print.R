#' @export
format.dglmppm_law <- function(x, ...) {
  name <- c(beta = "Beta", lognormal = "LogNormal")[[x$law]]
  sprintf("%s(%s)", name, format_numbers(x$parameters))
}

#' @export
print.dglmppm_law <- function(x, ...) {
  cat(format(x), "\n", sep = "")
  invisible(x)
}

format_numbers <- function(x) {
  toString(vapply(signif(x, 4), format, "", scientific = 3), 60)
}

#' @export
format.dglmppm_prior <- function(x, ...) {
  scalar <- function(value) {
    if (is_sampled(value)) return(paste("~", format(value)))
    if (!is.null(value)) paste("=", format_numbers(value))
  }
  diagonal <- function(value) {
    if (!is.matrix(value) || length(value) == 1) return(scalar(value))
    paste("has diagonal", format_numbers(diag(value)))
  }
  entries <- lapply(
    stats::setNames(nm = c("change", "discount", "drift", "dispersion", "m0")),
    function(name) scalar(x[[name]])
  )
  entries["C0"] <- list(diagonal(x$C0))
  if (is.null(x$state)) entries[lengths(entries) == 0] <- "default"
  if (x$min_length > 1) entries$min_length <- scalar(x$min_length)
  if (!identical(x$evolution, "discount")) entries$discount <- NULL
  if (is.list(x$evolution)) {
    entries <- c(entries, lapply(x$evolution, diagonal))
  } else if (x$evolution == "independent") {
    entries$evolution <- "= independent blocks"
  }
  if (x$moments == "exact") entries$moments <- "= exact"
  entries <- unlist(entries)
  paste0("  ", format(names(entries)), " ", entries)
}

#' @export
print.dglmppm_prior <- function(x, ...) {
  cat("Prior:", format(x), sep = "\n")
  invisible(x)
}
