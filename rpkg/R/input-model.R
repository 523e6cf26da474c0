# Checks everything a user says about the data and the model, and returns it as
# plain data. `arguments` come from data_arguments(). An online model, which has no
# `run`, keeps columns and levels that have yet to vary.
build_model <- function(formula, data, family, prior, fixed, breaks, arguments, run = NULL) {
  family <- family_name(family)
  prior <- choose_evolution(prior, run$sampler %||% "auto")
  input <- read_input(formula, data, family, arguments)
  assemble_model(input, place_series(input, prior), input$family, prior, fixed, breaks, run)
}

# The `axis` of the times, each kept row's step as its `index`, and the `time` of every step.
place_series <- function(input, prior) {
  placed <- place_times(read_times(input$times), model_kind(prior)$follows_time)
  time <- fill_times(placed$axis, placed$index, placed$times)
  list(axis = placed$axis, index = placed$index, time = time)
}

assemble_model <- function(input, placed, family, prior, fixed, breaks, run = NULL) {
  online <- is.null(run)
  given_run <- run[c("chains", "iter", "warmup", "thin", "sampler")]
  if (!online) run$model <- model_kind(prior)$name
  shrunk <- model_kind(prior)$shrinks_seasons
  indexed <- shrunk && !online && is.null(prior$m0) && is.null(prior$C0)
  made <- new_design(input, placed, run, shrunk, indexed)
  design <- made$design
  usable <- usable_rows(input, made$frame, placed$index)
  laid <- layout_rows(
    design, usable$frame, usable$response, placed$index, made$steps, placed$axis
  )
  check_model_takes(prior, family, laid$series)
  limits <- if (model_kind(prior)$has_outliers) find_limits(laid$series, family)
  laid$series <- apply_limits(laid$series, limits, family)
  input$description$limits <- limits
  placed$axis$tied <- if (!is.null(laid$series$tied)) TRUE
  all_columns <- design$columns
  design$kept <- seq_along(all_columns)
  seen <- !is.na(laid$series$y)
  warn_too_wide(design, sum(seen))
  if (!online) design$kept <- identifiable_columns(laid$series$x[seen, , drop = FALSE], design)
  pooled <- can_pool(laid$series, design, family)
  design$columns <- all_columns[design$kept]
  design$column_terms <- design$column_terms[design$kept]
  laid$series$x <- laid$series$x[, design$kept, drop = FALSE]
  rows <- if (!online) describe_rows(input, usable, laid, pooled)
  if (pooled) laid <- pool_rows(laid, family)
  formula <- input$formula
  environment(formula) <- environment(design$terms)
  model <- list(
    formula = formula, family = family, design = design, axis = placed$axis,
    response = input$description, time_expression = input$time_expression,
    time = placed$time, series = laid$series, fixed = fixed_columns(fixed, design),
    breaks = known_breaks(breaks, placed$axis, placed$time),
    extra = lapply(input$extra, `[`, c("expression", "variables", "constants")), pooled = pooled,
    rows = if (!online) c(rows, laid[names(laid) != "series"]),
    given = if (!online) list(prior = prior, columns = all_columns, run = given_run)
  )
  check_constraints(model, prior, online)
  model$prior <- resolve_prior(prior, model, all_columns, online)
  model$spec <- engine_spec(model)
  model
}

# The kept rows' `response`, missing where it cannot be used, and their `frame`, to which
# `whole` adds the response as given.
usable_rows <- function(input, frame, index) {
  response <- lapply(input$response[names(input$response) %in% response_parts], `[`, input$kept)
  for (name in names(input$extra)) {
    frame[[sprintf("(%s)", name)]] <- input$extra[[name]]$values[input$kept]
  }
  whole <- frame
  whole[[input$description$name]] <- take_rows(input$given, input$kept)
  whole <- whole[unique(c(input$description$name, names(frame)))]
  omitted <- apply_na_action(input$na_action, whole)
  response$y[omitted] <- NA
  response$y[leading_gap(frame, !is.na(response$y), index)] <- NA
  advice <- " To count such rows as missing, use na.action = na.exclude."
  check_covariates(frame, !is.na(response$y), "where the response is", input$kept, advice)
  is_given <- replace(stats::complete.cases(whole[1]), omitted, FALSE)
  check_covariates(
    frame[names(frame) == "(weights)"], is_given, "where the response is", input$kept, advice
  )
  if (sum(!is.na(response$y)) < 2) abort("Fewer than 2 rows have both a response and covariates.")
  list(response = response, frame = frame, whole = whole, omitted = omitted)
}

# What it takes to give results for the rows of the data. A plain series in time order has
# them for each step instead, skipped ones included.
describe_rows <- function(input, usable, laid, pooled) {
  series <- laid$series
  position <- laid$position
  by_row <- is.unsorted(position) || input$is_subset || !is.null(series$tied) ||
    !is.null(usable$omitted)
  is_named <- by_row || (!is.null(input$row_names) && length(position) == length(series$y))
  list(
    frame = usable$whole, source = input$kept, count = input$rows, by_row = by_row,
    names = if (is_named) (input$row_names %||% seq_len(input$rows))[input$kept],
    omitted = usable$omitted,
    own = if (pooled) lapply(series[names(series) %in% c("y", "trials", "weights")], `[`, position)
  )
}

check_model_takes <- function(prior, family, series) {
  if (model_kind(prior)$name == "additive") return(invisible())
  if (isTRUE(families[[family]]$additive_only) || !is.null(series$lower)) {
    abort(
      "The discount model cannot fit %s; leave `prior` and `sampler` at their defaults.",
      if (is.null(series$lower)) sprintf("the %s family", family) else "a censored response"
    )
  }
}

known_breaks <- function(breaks, axis, time) {
  if (length(breaks) == 0) return(integer())
  if (is.numeric(breaks) && isTRUE(breaks[2] < time[1])) breaks <- read_ts_pair(breaks, axis)
  sort(unique(match_times(breaks, "breaks", axis, time, c(1, length(time) - 1))))
}

check_constraints <- function(model, prior, online) {
  least <- prior$min_length
  lengths <- diff(c(0, model$breaks, if (!online) length(model$time)))
  if (any(lengths < least)) {
    abort(
      "`min_length` is %d, but the series or its known `breaks` leave a block of %d.",
      least, min(lengths)
    )
  }
  if (length(model$fixed) > 0 && !list(prior$evolution) %in% c("additive", "discount")) {
    abort("`fixed` works only with additive evolution or evolution by discount.")
  }
  kinds <- column_kinds(model$design)
  if (all(seq_along(kinds) %in% model$fixed | kinds == "holiday")) {
    abort("`fixed` names every term, which leaves nothing that can change.")
  }
}
