# The model as the engine's JSON describes it; columns count from 0.
engine_spec <- function(model) {
  prior <- model$prior
  column <- function(kind) {
    found <- match(kind, column_kinds(model$design))
    if (!is.na(found)) found - 1L
  }
  shared <- c(
    list(family = model$family), prior$amounts, prior$state,
    lapply(prior[c("change", "dispersion")], law_spec),
    list(
      level = column("level"), slope = column("slope"), breaks = model$breaks,
      min_length = prior$min_length
    )
  )
  c(shared, model_kind(prior)$spec(model))
}

law_spec <- function(x) {
  if (is_sampled(x)) stats::setNames(list(x$parameters), x$law) else x
}
