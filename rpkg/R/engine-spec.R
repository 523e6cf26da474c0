# The model as the engine's JSON describes it; columns count from 0.
engine_spec <- function(model) {
  prior <- model$prior
  column <- function(name) {
    found <- match(name, model$design$columns)
    if (!is.na(found)) found - 1L
  }
  scalar <- function(x) {
    if (is_sampled(x)) stats::setNames(list(x$parameters), x$law) else x
  }
  c(
    list(family = model$family), prior$state,
    lapply(prior[c("change", "discount", "drift", "dispersion")], scalar),
    list(
      level = column("(Intercept)"), slope = column("trend()"),
      fixed = model$fixed - 1L, breaks = model$breaks,
      min_length = prior$min_length, moments = prior$moments,
      evolution = if (is.list(prior$evolution)) {
        lapply(prior$evolution, function(x) as.vector(t(x)))
      } else {
        prior$evolution
      }
    )
  )
}
