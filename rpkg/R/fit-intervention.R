#' Measure the effect of an intervention
#'
#' Fits the series up to a date, simulates what would have followed with the
#' covariates, offsets and trials that were in fact seen, and compares that with
#' what happened. The simulation allows for drift, further breaks and outliers.
#' No response after the date reaches the fit or its default prior.
#'
#' Rows at one time are added up, and a weighted response counts by its weight. A censored one
#' after the date counts as its expected value, whose own error the intervals leave out.
#'
#' The difference is the intervention's effect only if nothing else happened at
#' the same time, and if the covariates were not themselves affected. A control
#' series enters as a covariate. See `vignette("intervention")`.
#'
#' `placebo_check()` repeats the analysis at earlier dates, over periods of the
#' same length that end by `after`, to show how often an effect this large arises
#' by itself. The periods may overlap.
#'
#' @inheritParams dglmppm
#' @param after The last time before the intervention; for a `ts` also as `c(1983, 1)` or
#'   `"1983-01"`. At least 10 responses must come by then, and one after.
#' @param until The last time over which to measure the effect; by default the end.
#' @param from The first time over which to measure it; by default the one that follows `after`. Any
#'   times between are a roll-out, and belong to neither side.
#' @param level The probability of the intervals.
#' @return `intervention_effect()`: a `dglmppm_effect`, plain R data whose `fit`
#'   is that of the period before; see [dglmppm_effect] for its methods.
#'
#'   `placebo_check()`: a row a date, with `after`, `until`, the median `ratio` and
#'   its `lower` and `upper` limits, and whether the ratio is `as_large` as the
#'   real one, in either direction. For a response that is not positive, the
#'   columns are of the `difference`.
#' @example man-roxygen/limit-threads.R
#' @examples
#' effect <- intervention_effect(Nile, after = 1898, until = 1908, chains = 2, seed = 1)
#' effect
#' plot(effect)
#' placebo_check(effect, dates = 2)
#' @example man-roxygen/restore-options.R
#' @export
intervention_effect <- function(formula, data = NULL, family = stats::gaussian(),
                                time = NULL, prior = dglmppm_prior(), chains = 4,
                                iter = NULL, warmup = NULL, thin = 1, seed = NULL,
                                cores = getOption("mc.cores", 2),
                                sampler = c("auto", "gibbs"), progress = interactive(),
                                ..., fixed = NULL, breaks = NULL, weights = NULL, subset = NULL,
                                offset = NULL, na.action = NULL, # nolint: object_name_linter.
                                after, until = NULL, level = 0.95, from = NULL) {
  check_dots_empty(...)
  if (missing(after)) abort("`after` is missing: give the last time before the intervention.")
  settings <- check_run(chains, iter, warmup, thin, check_choice(sampler))
  family <- family_name(family)
  input <- read_input(formula, data, family, data_arguments(parent.frame(), environment()))
  check_no_feedback(input)
  prior <- choose_evolution(prior, settings$sampler)
  study <- list(
    input = input, placed = place_series(input, prior), family = input$family, prior = prior,
    fixed = fixed, breaks = breaks, settings = c(settings, seed = check_seed(seed))
  )
  study$input <- portable_input(input)
  steps <- intervention_steps(study, after, until, from)
  effect <- measure_effect(study, steps, check_whole(cores, 1, 1000), check_flag(progress))
  effect[c("level", "study", "call")] <- list(check_level(level), study, match.call())
  suggest_terms(effect$fit$model)
  warn_unconverged(effect$fit)
  warn_overdispersed(effect$fit)
  effect
}

least_before <- 10

# Through a lagged response, the intervention would leak into the counterfactual.
check_no_feedback <- function(input) {
  own <- response_on_right(input$formula)
  if (!is.null(own)) {
    abort("`%s` is on both sides of the formula, but the intervention affects it.", own)
  }
}

# The response's variable, if the covariates use it too.
response_on_right <- function(formula) {
  left <- formula[[2]]
  own <- all.vars(if (is_call_to(left, "cbind")) left[[2]] else without_surv(left))
  if (length(own) == 1 && own %in% all.vars(formula[[3]])) own
}

# Keeps only the variables that the formula uses, so that an effect can be saved
# and its placebos run without the caller's environment.
portable_input <- function(input) {
  rows <- input$rows
  env <- environment(input$formula)
  names <- split_names(input$formula, input$columns, env, rows)
  outside <- setdiff(names$per_row, names(input$columns))
  input$columns <- input$columns[intersect(names(input$columns), names$per_row)]
  input$columns[outside] <- mget(outside, env, inherits = TRUE)
  constants <- split_names(input$formula, input$columns, env, rows)$constants
  environment(input$formula) <- list2env(constants, parent = topenv(env))
  input
}

# The last step before the intervention, the last to measure, and the last of any roll-out.
intervention_steps <- function(study, after, until, from = NULL) {
  time <- study$placed$time
  read <- function(value, name, range) {
    value <- read_ts_pair(value, study$placed$axis)
    if (length(value) != 1) abort("`%s` must be one time, not %s.", name, describe(value))
    match_times(value, name, study$placed$axis, time, range)
  }
  last <- read(after, "after", c(1, length(time) - 1))
  end <- if (is.null(until)) length(time) else read(until, "until", c(last + 1, length(time)))
  seen <- study$placed$index[!is.na(study$input$response$y[study$input$kept])]
  if (sum(seen <= last) < least_before) {
    abort(
      "`after` leaves %s before the intervention, but the fit needs at least %d.",
      counted(sum(seen <= last), "response"), least_before
    )
  }
  rolled_out <- if (is.null(from)) last else read(from, "from", c(last + 1, end)) - 1
  if (!any(seen > rolled_out & seen <= end)) {
    abort("No response was observed %s.", if (is.null(from)) "after `after`" else "from `from` on")
  }
  c(last, end, rolled_out)
}

measure_effect <- function(study, steps, threads, progress) {
  model <- model_before(study, steps[1], threads)
  settings <- study$settings
  fit <- sample_model(model, settings, threads, progress)
  later <- rows_after(study, model, steps)
  draws <- nrow(fit$draws)
  check_cells(seq_len(draws), length(later$y))
  unseen <- later
  unseen$y[] <- NA
  options <- list(paths = draws, keep_paths = TRUE, seed = settings$seed, draws = draws)
  paths <- matrix(forecast_series(fit, unseen, options)$paths, draws)
  if (any(is_censored(later))) later$y <- uncensored_after(study, steps, later, threads)
  paths[, !complete_rows(later) | is.na(later$trials %||% 0)] <- NA
  new_stored(
    "dglmppm_effect", fit = fit, time = study$placed$time[(steps[1] + 1):steps[2]],
    series = later, counterfactual = paths, rollout = steps[3] - steps[1]
  )
}

# Censored responses count as what a fit with a known break at the date expects of them.
uncensored_after <- function(study, steps, later, threads) {
  time <- study$placed$time
  study$breaks <- time[c(known_breaks(study$breaks, study$placed$axis, time), steps[1])]
  study$is_placebo <- TRUE
  study$prior$min_length <- 1L
  model <- suppressMessages(model_before(study, steps[2], threads))
  fit <- sample_model(model, study$settings, threads, FALSE)
  utils::tail(expected_responses(fit), length(later$y))
}

# The rows of the input at these steps, as if they were all there is.
input_at <- function(study, first, last) {
  input <- study$input
  inside <- study$placed$index >= first & study$placed$index <= last
  rows <- input$kept[inside]
  take <- function(x) if (NROW(x) == study$input$rows) take_rows(x, rows) else x
  input$columns <- lapply(input$columns, take)
  parts <- intersect(response_parts, names(input$response))
  input$response[parts] <- lapply(input$response[parts], take)
  input$extra <- lapply(
    input$extra, function(extra) replace(extra, "values", list(take(extra$values)))
  )
  input[c("given", "row_names", "rows", "kept", "index")] <- list(
    take(input$given), input$row_names[rows], length(rows), seq_along(rows),
    study$placed$index[inside]
  )
  input
}

model_before <- function(study, last, threads) {
  input <- input_at(study, 1, last)
  time <- study$placed$time
  known <- known_breaks(study$breaks, study$placed$axis, time)
  if (any(known >= last) && is.null(study$is_placebo)) {
    abort("`breaks` must come before `after`: nothing later is fitted.")
  }
  placed <- list(axis = study$placed$axis, index = input$index, time = time[seq_len(last)])
  assemble_model(
    input, placed, study$family, study$prior, study$fixed, time[known[known < last]],
    c(study$settings, threads = threads)
  )
}

# The covariates are evaluated with the earlier rows, which a lag needs.
rows_after <- function(study, model, steps) {
  input <- input_at(study, 1, steps[2])
  whole <- series_steps(model$axis, study$placed$time)
  frame <- later_frame(model, input$columns, take_steps(whole, input$index))
  usable <- suppressMessages(usable_rows(input, frame, input$index))
  later <- input$index > steps[1]
  laid <- layout_rows(
    model$design, usable$frame[later, , drop = FALSE], lapply(usable$response, `[`, later),
    input$index[later], take_steps(whole, (steps[1] + 1):steps[2]), model$axis
  )
  (if (model$pooled) pool_rows(laid, model$family) else laid)$series
}

open_effect <- function(x) open_stored(x, "dglmppm_effect", "x", "intervention_effect")

#' @rdname intervention_effect
#' @param effect The result of `intervention_effect()`.
#' @param dates The most placebo dates, which are spread evenly over those that
#'   leave at least a third of the earlier period to fit.
#' @export
placebo_check <- function(effect, dates = 10, cores = getOption("mc.cores", 2),
                          progress = interactive()) {
  effect <- open_effect(effect)
  study <- c(effect$study, is_placebo = TRUE)
  y <- effect_values(effect)$before
  span <- length(effect$time)
  first <- max(ceiling(length(y) / 3), which(!is.na(y))[least_before])
  if (first + span > length(y)) {
    abort(
      "A placebo needs %s before the date, but there are %s. Shorten the period with `until`.",
      counted(first + span, "step"), with_commas(length(y))
    )
  }
  dates <- check_whole(dates, 1, 1000)
  lasts <- unique(rev(round(seq(length(y) - span, first, length.out = dates))))
  rollout <- effect$rollout %||% 0
  lasts <- Filter(function(last) any(!is.na(y[last + (rollout + 1):span])), lasts)
  measure <- if (has_ratio(effect)) "ratio" else "difference"
  summarise <- function(one) central_values(effect_draws(one)[[measure]], effect$level)
  table <- t(vapply(lasts, function(last) {
    steps <- last + c(0, span, rollout)
    summarise(measure_effect(study, steps, check_whole(cores, 1, 1000), progress))
  }, numeric(3)))
  distance <- function(x) abs(if (measure == "ratio") log(x) else x)
  time <- given_times(study$placed$axis, study$placed$time)
  structure(
    data.frame(
      after = time[lasts], until = time[lasts + span],
      stats::setNames(as.data.frame(table), c(measure, "lower", "upper")),
      as_large = distance(table[, 1]) >= distance(summarise(effect)[[1]])
    ),
    class = c("dglmppm_placebo", "data.frame")
  )
}

#' @export
print.dglmppm_placebo <- function(x, ...) {
  NextMethod()
  if (!is.null(x$as_large)) {
    cat(sprintf(
      "An effect as large as the real one arose at %d of %s.\n",
      sum(x$as_large), counted(nrow(x), "earlier date")
    ))
  }
  invisible(x)
}
