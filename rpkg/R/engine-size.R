# Refuses a design that is too large, before R builds it. `run` is NULL for an online model.
check_size <- function(rows, width, run) {
  if (width == 0 || width > limits$coefficients) {
    abort("`formula` must give 1 to %d coefficients, not %d.", limits$coefficients, width)
  }
  # A small design costs nothing to build, and the engine then checks the fit itself.
  if (rows * width < 1e6) return(invisible())
  ensure_jvm()
  chains <- run$chains %||% 4L
  needed <- call_engine(
    "D", "heapToFit", as.integer(rows), as.integer(width), chains, min(chains, run$threads %||% 1L),
    !identical(run$model, "discount")
  )
  if (needed > heap_size()) {
    abort(
      "%s rows by %s would need about %.0f MB, but the Java heap is %.0f MB; %s %s.",
      with_commas(rows), counted(width, "coefficient"), needed, heap_size(),
      "use fewer of either, or enlarge the heap", heap_advice(needed)
    )
  }
}

# In MB.
heap_size <- function() {
  runtime <- rJava::.jcall("java/lang/Runtime", "Ljava/lang/Runtime;", "getRuntime")
  rJava::.jcall(runtime, "J", "maxMemory") / 2^20
}

# The margin covers the draws, and collectors that keep part of the heap for themselves.
heap_advice <- function(needed) {
  sprintf(
    "with options(java.parameters = \"-Xmx%.0fg\") in a new R session, before Java starts",
    ceiling(1.25 * needed / 1024 + 0.25)
  )
}
