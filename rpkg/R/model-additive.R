# The default model, as model-kinds.R describes.
additive_kind <- function() {
  list(
    name = "additive", has_outliers = TRUE, shrinks_seasons = TRUE, follows_time = TRUE,
    resolve = resolve_additive_prior,
    entries = additive_entries,
    is_overdispersed = function(prior) {
      !identical(prior$parts$overdispersion, 0) || !identical(prior$parts$zeros %||% 0, 0)
    },
    spec = function(model) list(additive = additive_spec(model$prior$parts)),
    run = additive_run,
    # A particle costs a fixed amount, and the square of its state's size.
    online_particles = function(model) {
      max(300, min(1000, round(5e4 / (45 + (ncol(model$series$x) + 1)^2), -1)))
    },
    # Each costs more than the discount model's, and the draws guide them.
    evidence_particles = function(usual) min(4000, max(usual, 2000)),
    varies = function(model) {
      still <- vapply(model$prior$parts$terms, function(x) identical(x$drift, 0), NA)
      can_break <- !identical(model$prior$change, 0) || length(model$breaks) > 0
      c(discount = can_break, drift = !all(still))
    },
    part_names = additive_part_names,
    part_draws = additive_part_draws,
    report_options = function(fit) list(),
    row_dispersion = function(fit, rows) {
      if (fit$model$family == "gaussian") return(recall("parts", fit)$noise[rows$position])
      power <- if (fit$model$family == "tweedie") mean(recall("parts", fit)$parts[, "power"])
      structure(stats::median(fit$draws[, "dispersion"]), power = power)
    }
  )
}

resolve_additive_prior <- function(prior, model, weight, all_columns, online) {
  # The detail of a long season must not pass for noise.
  detailed <- without_extra_zeros(with_stand_ins(model), prior)
  scales <- given_scales(prior, model, weight) %||%
    step_scales(detailed, robust_scales(detailed, online))
  if (anyNA(detailed$series$y[!is.na(model$series$y)])) {
    # A season or a covariate must still be able to explain those zeros.
    scales$spread <- max(scales$spread, data_scales(model)$spread)
  }
  if (!identical(detailed, model)) {
    scales$x <- model$series$x[!is.na(model$series$y), , drop = FALSE]
  }
  # An online series is expected to grow.
  span <- max(time_span(model), if (online) 1000 else 10)
  prior <- resolve_additive(prior, model, scales, span, online)
  if (model$family == "gaussian") prior$parts$floor <- prior$parts$floor * weight
  if (model$family == "tweedie") prior$amounts <- amount_scales(prior, model$series$y)
  prior["dispersion"] <- list(
    resolve_dispersion(prior, model, scales$row_sd^2, weight, scales$sdlog)
  )
  kinds <- column_kinds(model$design)
  state <- default_state(scales, kinds)
  if (kinds[1] == "level") {
    state$C0[1, 1] <- max(scales$spread, opening_depth(model, scales$centre))^2
  }
  # The columns of a season or of holidays stay as they are, so that their effects are comparable.
  is_plain <- kinds %in% c("season", "holiday")
  state$center[is_plain] <- 0
  diag(state$C0)[kinds == "holiday"] <- scales$spread^2
  prior$parts[c("center", "size")] <- list(state$center, replace(state$size, is_plain, 1))
  given_drift <- drift_by_column(prior$drift_sd, model$design)
  prior$parts <- temper_rare_covariates(prior$parts, scales$x, given_drift)
  resolve_state(prior, model, state, all_columns)
}

# A default Tweedie dispersion is that at the mean response, and so has no unit.
amount_scales <- function(prior, y) {
  mean <- mean(y, na.rm = TRUE)
  list(
    reference = if (is.null(prior$dispersion) && mean > 0) mean else 1,
    least = if (mean > 0) mean / 5 else 0.05
  )
}

additive_spec <- function(parts) {
  spec <- lapply(parts, law_spec)
  names(spec)[names(spec) == "jump_sd"] <- "jump"
  spec$terms <- lapply(parts$terms, function(term) {
    term$kind <- sub("holiday", "coefficient", term$kind)
    lapply(term[names(term) != "label"], law_spec)
  })
  spec
}

additive_run <- function(model, sampler) {
  # A long series has a nearly normal posterior, which chains find soon.
  if (length(model$series$y) > 20000) return(list(warmup = 100L, iter = 400L, doublings = 2L))
  list(
    warmup = 120L, iter = default_iter, stop_early = TRUE,
    doublings = affordable_doublings(model, default_iter)
  )
}

# A cheap fit may grow to a few seconds, and a dear one to four times its length.
affordable_doublings <- function(model, iter) {
  per_row <- (if (model$family == "gaussian") 1 else 1.15) + ncol(model$series$x)^2 / 150
  work <- iter * (length(model$series$y) + 150) * per_row
  as.integer(max(2, floor(log2(8e6 / work))))
}

additive_part_names <- function(prior, names) {
  names <- sub("^jump$", "jump_sd", sub("^drift_", "drift_sd_", names))
  for (i in seq_along(prior$parts$terms)) {
    own <- endsWith(names, paste0("_", i - 1))
    names[own] <- sprintf("%s[%s]", sub("_\\d+$", "", names[own]), prior$parts$terms[[i]]$label)
  }
  names
}

# The sampled parameters, under the names that the prior prints.
additive_part_draws <- function(fit) {
  prior <- fit$model$prior
  draws <- recall("parts", fit)$parts
  names <- additive_part_names(prior, colnames(draws))
  if (is.null(prior$dispersion)) names[names == "dispersion"] <- "overdispersion"
  colnames(draws) <- names
  if (!is.null(prior$amounts)) draws[, "dispersion"] <- fit$draws[, "dispersion"]
  sampled <- names(Filter(is_sampled, additive_entries(prior)))
  if (isTRUE(prior$parts$lean > 0)) sampled <- c(sampled, "lean")
  draws[, names %in% c("outlier_count", sampled) & !duplicated(names), drop = FALSE]
}
