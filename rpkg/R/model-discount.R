# The paper's model and its kin, as model-kinds.R describes.
discount_kind <- function() {
  list(
    name = "discount", has_outliers = FALSE, shrinks_seasons = FALSE, follows_time = FALSE,
    resolve = resolve_discount_prior,
    entries = function(prior) list(),
    is_overdispersed = function(prior) FALSE,
    spec = discount_spec,
    run = function(model, sampler) {
      is_cheap <- sampler == "auto" && length(model$series$x) <= 2000
      list(warmup = 500L, iter = default_iter, doublings = if (is_cheap) 4L else 0L)
    },
    online_particles = function(model) 2000,
    evidence_particles = identity,
    varies = function(model) {
      prior <- model$prior
      c(discount = is_sampled(prior[["discount"]]), drift = is_sampled(prior[["drift"]]))
    },
    part_names = function(prior, names) names,
    part_draws = function(fit) abort("Only the additive model has \"parts\"."),
    report_options = function(fit) list(exact = is_exact(fit), draws = default_draws(fit)),
    row_dispersion = function(fit, rows) stats::median(fit$draws[, "dispersion"])
  )
}

resolve_discount_prior <- function(prior, model, weight, all_columns, online) {
  scales <- data_scales(model, online = online)
  if (prior$moments == "auto") {
    vague <- is.null(prior$m0) || is.null(prior$C0)
    exact <- vague && ncol(model$series$x) > 1 && model$family != "gaussian"
    prior$moments <- if (exact) "exact" else "first_order"
  }
  prior <- resolve_scalars(prior, model)
  prior["dispersion"] <- list(resolve_dispersion(prior, model, scales$noise, weight))
  if (is.list(prior$evolution)) {
    prior$evolution <- Map(
      as_square, prior$evolution, c("G", "W"),
      MoreArgs = list(all_columns = all_columns, kept = model$design$kept)
    )
  }
  resolve_state(prior, model, default_state(scales, column_kinds(model$design)), all_columns)
}

resolve_scalars <- function(prior, model) {
  prior$change <- prior$change %||% beta_prior(1, length(model$time))
  can_break <- !identical(prior$change, 0) || length(model$breaks) > 0
  if (can_break && identical(prior$evolution, "discount")) {
    prior$discount <- prior$discount %||% beta_prior(0.5, 5)
  }
  classic <- identical(prior$evolution, "independent")
  prior$drift <- prior[["drift"]] %||% (if (classic) 1 else beta_prior(5, 0.1))
  prior
}

discount_spec <- function(model) {
  prior <- model$prior
  list(
    discount = law_spec(prior[["discount"]]), drift = law_spec(prior[["drift"]]),
    fixed = model$fixed - 1L, moments = prior$moments,
    evolution = if (is.list(prior$evolution)) {
      lapply(prior$evolution, function(x) as.vector(t(x)))
    } else {
      prior$evolution
    }
  )
}
