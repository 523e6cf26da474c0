# surveillance's `sts` objects. Their slots are plain data, so the package is not called.

is_sts <- function(x) isS4(x) && inherits(x, "sts")

sts_times <- function(x) {
  if (x@epochAsDate) return(.Date(as.numeric(x@epoch)))
  as_calendar(x@start[1] + (x@start[2] - 2 + seq_len(nrow(x@observed))) / x@freq, "number")
}

# Returns one unit's `values` and `times`, and its `population`.
unwrap_sts <- function(x) {
  if (ncol(x@observed) != 1) {
    abort(
      "This `sts` has %d units. Take one, as in x[, 1], add them up with %s, or use %s.",
      ncol(x@observed), "aggregate(x, by = \"unit\")", "dglmppm_many()"
    )
  }
  counts <- as.numeric(x@observed)
  population <- as.numeric(x@populationFrac)
  values <- if (x@multinomialTS) cbind(counts, population - counts) else counts
  list(values = values, times = sts_times(x), population = population)
}

# A row for each unit and time.
sts_table <- function(x) {
  units <- colnames(x@observed) %||% seq_len(ncol(x@observed))
  data.frame(
    unit = rep(units, each = nrow(x@observed)), epoch = rep(c(sts_times(x)), length(units)),
    observed = as.numeric(x@observed), population = as.numeric(x@populationFrac)
  )
}

sts_family <- function(x) if (x@multinomialTS) "binomial" else "negbin"

# The offset that makes counts rates, if a unit's population varies and the model has no use for it.
population_offset <- function(x, formula, family) {
  varies <- any(apply(x@populationFrac, 2, function(unit) length(unique(unit)) > 1))
  is_used <- any(c("population", "offset") %in% all.names(formula))
  if (varies && !is_used && families[[family]]$support == "count") quote(log(population))
}
