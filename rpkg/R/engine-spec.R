# The model as the engine's JSON describes it; columns count from 0.
engine_spec <- function(model) {
  prior <- model$prior
  column <- function(kind) {
    found <- match(kind, column_kinds(model$design))
    if (!is.na(found)) found - 1L
  }
  shared <- c(
    list(family = model$family), prior$state,
    lapply(prior[c("change", "dispersion")], law_spec),
    list(
      level = column("level"), slope = column("slope"), breaks = model$breaks,
      min_length = prior$min_length
    )
  )
  if (is_additive(prior)) return(c(shared, list(additive = additive_spec(prior$parts))))
  c(shared, list(
    discount = law_spec(prior[["discount"]]), drift = law_spec(prior[["drift"]]),
    fixed = model$fixed - 1L, moments = prior$moments,
    evolution = if (is.list(prior$evolution)) {
      lapply(prior$evolution, function(x) as.vector(t(x)))
    } else {
      prior$evolution
    }
  ))
}

law_spec <- function(x) {
  if (is_sampled(x)) stats::setNames(list(x$parameters), x$law) else x
}

additive_spec <- function(parts) {
  spec <- lapply(parts, law_spec)
  names(spec)[names(spec) == "jump_sd"] <- "jump"
  spec$terms <- lapply(parts$terms, function(term) lapply(term[names(term) != "label"], law_spec))
  spec
}
