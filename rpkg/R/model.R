# Checks everything a user says about the data and the model, and returns it as
# plain data. `arguments` holds the unevaluated `formula` and `time` and their
# `env`. An online model keeps columns and levels that have yet to vary.
build_model <- function(formula, data, family, prior, fixed, breaks, arguments,
                        online = FALSE, sampler = "auto") {
  family <- family_name(family)
  prior <- choose_evolution(prior, sampler)
  input <- read_input(formula, data, family, arguments)
  assemble_model(input, place_series(input), family, prior, fixed, breaks, online)
}

# The `axis` of the times, each row's step as its `index`, and the `time` of every step.
place_series <- function(input) {
  placed <- place_times(read_times(input$times))
  time <- fill_times(placed$axis, placed$index, placed$times)
  list(axis = placed$axis, index = placed$index, time = time)
}

assemble_model <- function(input, placed, family, prior, fixed, breaks, online = FALSE) {
  time <- placed$time
  made <- new_design(
    input$formula, input$columns, placed$index, placed$axis, !online, is_additive(prior)
  )
  check_covariates(
    made$frame, !is.na(input$response$y), "where the response is"
  )
  design <- made$design
  series <- layout_rows(
    design, made$frame, input$response, placed$index, seq_along(time),
    placed$axis
  )
  all_columns <- design$columns
  design$kept <- seq_along(all_columns)
  if (!online) {
    design$kept <- identifiable_columns(
      series$x[!is.na(series$y), , drop = FALSE], quiet = grepl("^season\\(", all_columns)
    )
  }
  design$columns <- all_columns[design$kept]
  design$column_terms <- design$column_terms[design$kept]
  series$x <- series$x[, design$kept, drop = FALSE]
  formula <- input$formula
  environment(formula) <- environment(design$terms)
  model <- list(
    formula = formula, family = family, design = design, axis = placed$axis,
    response = input$description, time_expression = input$time_expression,
    time = time, series = series, fixed = fixed_columns(fixed, design),
    breaks = known_breaks(breaks, placed$axis, time)
  )
  check_constraints(model, prior, online)
  model$prior <- resolve_prior(prior, model, all_columns, online)
  model$spec <- engine_spec(model)
  model
}

read_input <- function(formula, data, family, arguments) {
  formula <- with_context("`formula` cannot be evaluated", formula)
  given <- as_model_formula(formula, arguments$formula, arguments$env)
  data <- unwrap_data(with_context("`data` cannot be evaluated", data))
  columns <- data$values
  columns[names(given$series)] <- given$series
  left <- given$formula[[2]]
  name <- deparse1(left, backtick = FALSE)
  env <- environment(given$formula)
  if (is.name(left)) check_found(name, columns, env)
  series <- unwrap_series(with_context(
    sprintf("The response `%s` cannot be evaluated", name),
    eval(left, columns, env)
  ))
  rows <- NROW(series$values)
  check_whole(rows, 2, limits$rows, sprintf("length(%s)", name))
  response <- read_response(series$values, name, family)
  if (sum(!is.na(response$y)) < 2) {
    abort("`%s` must have at least 2 values that are not missing.", name)
  }
  time <- evaluate_time(arguments$time, columns, arguments$env)
  times <- time$times %||% series$times %||% data$times %||% seq_len(rows)
  if (length(times) != rows) {
    abort("`time` has %d values, but `%s` has %d.", length(times), name, rows)
  }
  list(
    formula = given$formula, columns = columns, response = response,
    times = times,
    time_expression = if (!is.null(time$times) && is.language(time$expression)) {
      time$expression
    },
    description = list(
      name = name, levels = response$levels,
      has_trials = NCOL(series$values) == 2,
      variables = split_names(left, columns, env, rows)$per_row
    )
  )
}

known_breaks <- function(breaks, axis, time) {
  if (length(breaks) == 0) return(integer())
  sort(unique(match_times(breaks, "breaks", axis, time, c(1, length(time) - 1))))
}

# The steps of the times that an argument names, which must lie within `range`.
match_times <- function(values, name, axis, time, range) {
  given <- with_context(sprintf("`%s`", name), read_later_times(axis, values))
  slack <- 5 * grid_tolerance * min(diff(as.numeric(time)))
  index <- findInterval(as.numeric(given) + slack, as.numeric(time))
  matched <- abs(as.numeric(given) - as.numeric(time)[pmax(index, 1)]) <= slack &
    index >= range[1] & index <= range[2]
  if (!all(matched)) {
    abort(
      "`%s` must be %s of the series from %s to %s, not %s.",
      name, if (name == "breaks") "times" else "a time", format(time[range[1]]),
      format(time[range[2]]), format(given[!matched][1])
    )
  }
  index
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
  if (length(model$fixed) == length(model$design$columns)) {
    abort("`fixed` names every term, which leaves nothing that can change.")
  }
}
