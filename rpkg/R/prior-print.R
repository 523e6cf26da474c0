#' @export
format.dglmppm_law <- function(x, ...) {
  names <- c(
    beta = "Beta", lognormal = "LogNormal", uniform = "Uniform", log_uniform = "LogUniform"
  )
  off <- c(x$parameters, 0)[3]
  paste0(
    sprintf("%s(%s)", names[[x$law]], format_numbers(x$parameters[1:2])),
    if (off > 0) sprintf(", or 0 with probability %s", format_numbers(off))
  )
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
  entries <- c(entries, lapply(model_kind(x)$entries(x), scalar))
  if (!is.list(x$evolution) && x$evolution %in% c("additive", "discount") && is.null(x$state)) {
    entries$evolution <- paste("=", x$evolution)
  }
  if (is.null(x[["discount"]]) && !identical(x$evolution, "discount")) entries$discount <- NULL
  if (is.list(x$evolution)) {
    entries <- c(entries, lapply(x$evolution, diagonal))
  } else if (x$evolution == "independent") {
    entries$evolution <- "= independent blocks"
  }
  if (x$moments == "exact") entries$moments <- "= exact"
  entries <- unlist(entries)
  paste0("  ", format(names(entries)), " ", entries)
}

# The parts that were given or, once data have been seen, all of them.
additive_entries <- function(prior) {
  if (is.null(prior$parts)) return(unlist_terms(prior[additive_arguments]))
  shown <- c(setdiff(additive_arguments, "drift_sd"), "correlated_sd", "slope_jump", "fade")
  by_term <- function(field) {
    laws <- lapply(prior$parts$terms, `[[`, field)
    stats::setNames(laws, vapply(prior$parts$terms, `[[`, "", "label"))
  }
  unlist_terms(c(
    list(drift_sd = by_term("drift")), prior$parts[intersect(shown, names(prior$parts))],
    lapply(stats::setNames(nm = c("amplitude", "decay", "roughness", "index_drift")), by_term)
  ))
}

# Turns list(drift_sd = list(x = 1)) into list("drift_sd[x]" = 1), without NULLs.
unlist_terms <- function(entries) {
  flat <- Map(function(entry, name) {
    by_term <- is.list(entry) && !is_sampled(entry)
    if (by_term) stats::setNames(entry, sprintf("%s[%s]", name, names(entry))) else
      stats::setNames(list(entry), name)
  }, entries, names(entries))
  Filter(length, do.call(c, unname(flat)))
}

#' @export
print.dglmppm_prior <- function(x, ...) {
  cat("Prior:", format(x), sep = "\n")
  invisible(x)
}
