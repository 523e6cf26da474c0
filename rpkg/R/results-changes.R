#' Report the changes and outliers
#'
#' `change_points()` gathers the probability of breaks at neighbouring times into
#' changes. Break times belong to one change when they are alternatives in the
#' posterior, or jumps in one direction within five steps of each other.
#' `outliers()` lists the observations that the level does not follow, and [episodes()] the
#' stretches that left the series' course and came back.
#'
#' Drift can follow a small step as well as a break can. So a draw without a break counts toward a
#' change if its level, between the neighbouring changes, is more like a step there than like a
#' straight line. It does so only as far as the draws with the break are otherwise flat. A change
#' among missing responses is placed at the last one before them, and its interval
#' spans the gap.
#'
#' A probable change is reported if its effect over a tenth of the series (at most
#' 500 steps), as a root mean square and until a change the other way, exceeds the
#' sd of what drift and noise produce by themselves in that time.
#' So a series that is flat between breaks has every probable change reported,
#' and a wandering one only those that stand out.
#'
#' @section The discount model:
#' It has no outliers, so the two breaks around a block of one or two steps count
#' as one change. Its jumps are read off the smoothed coefficients, and twice
#' their standard error counts as movement.
#'
#' @param fit A fit from [dglmppm()], or the result of [dglmppm_many()]. `outliers()` also takes a
#'   state from [dglmppm_online()], whose last 50 rows it covers.
#' @param min_prob The least probability of a change or an outlier.
#' @param min_size The least `impact`, in the response's units. It replaces the
#'   default rule, so 0 keeps every probable change.
#' @param level The probability that a change's intervals hold its place and size, if it is real.
#' @param ratio Whether ratios are of the `"mean"` responses or, with a logit link, of the `"odds"`.
#' @param scale `"original"` undoes a transformation of the response, as in [predict.dglmppm()].
#' @return `change_points()`: a row a change, in time order. Known breaks are
#'   always among them, unless `min_size` is given.
#'   * `index`, `time`: the last observation before the likeliest place.
#'   * `prob`: the probability of a break, or of such a step, from `lower` to `upper`.
#'   * `lower`, `upper`, `lower_time`, `upper_time`: the interval for `index`,
#'     and its times.
#'   * `size`: the jump in the mean response, without any gradual movement,
#'     averaged over the covariates of the two adjoining stretches.
#'   * `impact`: the root mean square of that jump, with any change of slope
#'     carried ahead, or the change in the noise's sd if that is larger. It shows
#'     changes that leave the average as it was.
#'   * `kind`: `"level"`, `"slope"`, `"variance"`, `"season"`, `"coefficient"` or `"zeros"`,
#'     whichever dominates.
#'   * `slope_change`: per step, on the link scale; `NA` without [trend()].
#'   * `size_lower`, `size_upper`: the interval for `size`, from those of up to 400 draws that break
#'     there.
#'   * `ratio`, `ratio_lower`, `ratio_upper`: the mean after over that before. For a response such
#'     as `log(y)` it is that of `y`. It is `NA` after other transformations, and if the response
#'     is ever negative.
#'
#'   `outliers()`: a row an outlier, with its `index`, `time`, `prob`, the
#'   `observed` response and the `expected` one, both on the scale of
#'   [fitted()][states]. If a step has several rows, `row` is the outlier's in the data.
#' @example man-roxygen/limit-threads.R
#' @examples
#' set.seed(1)
#' load <- replace(rnorm(45, rep(c(10, 16, 30), each = 15)), 8, 25)
#' fit <- dglmppm(load, chains = 2, seed = 1)
#' change_points(fit)
#' change_points(fit, min_size = 10)
#' outliers(fit)
#' @example man-roxygen/restore-options.R
#' @export
change_points <- function(fit, min_prob = 0.5, min_size = NULL, level = 0.95,
                          ratio = c("mean", "odds")) {
  if (inherits(fit, "dglmppm_many")) {
    if (nargs() > 1) abort("Give thresholds to dglmppm_many(), as `report`.")
    return(open_many(fit)$changes)
  }
  fit <- open_fit(fit)
  of_odds <- check_choice(ratio) == "odds"
  if (of_odds && families[[fit$model$family]]$link != "logit") {
    abort(
      "`ratio = \"odds\"` is for the binomial and beta families, not the %s.",
      families[[fit$model$family]]$label
    )
  }
  change_table(fit, fit_report(fit, min_prob, min_size, level)$changes, of_odds)
}

change_kinds <- c("level", "slope", "variance", "season", "coefficient", "zeros")

change_table <- function(fit, changes, of_odds = FALSE) {
  time <- function(index) step_times(fit$model, index)
  data.frame(
    index = as.integer(changes$index), time = time(changes$index),
    prob = changes$prob, lower = as.integer(changes$lower),
    upper = as.integer(changes$upper), size = changes$size,
    lower_time = time(changes$lower), upper_time = time(changes$upper),
    impact = changes$impact, kind = change_kinds[changes$kind + 1],
    slope_change = replace(changes$slope_change, is.nan(changes$slope_change), NA),
    size_table(fit$model, changes, of_odds)[-1]
  )
}

# The size and the ratio of the engine's changes, each with its interval.
size_table <- function(model, changes, of_odds = FALSE) {
  limits <- function(name) changes[paste0(name, c("", "_lower", "_upper"))]
  ratios <- limits("ratio")
  transform <- response_transform(model)
  if (of_odds) {
    ratios[] <- lapply(limits("shift"), exp)
  } else if (is_plain_log(model, transform)) {
    ratios[] <- lapply(limits("size"), function(size) exp(size / transform$log_unit))
  } else if (isTRUE(transform$is_transformed) && !is_rescaled(transform) ||
               !is_amount(model, model$series$y)) {
    ratios[] <- lapply(ratios, `*`, NA)
  }
  table <- cbind(limits("size"), ratios)
  table[] <- lapply(table, function(x) replace(x, !is.finite(x), NA))
  table
}

# Whether a step in the response multiplies the original quantity; not so for log(y + 1).
is_plain_log <- function(model, transform) {
  !is.null(transform$log_unit) &&
    isTRUE(all.equal(diff(log(transform$undo(1:3 * transform$log_unit))), c(1, 1)))
}

is_rescaled <- function(transform) isTRUE(all.equal(transform$undo(0:2), 0:2 * transform$undo(1)))

# The engine's `changes`, gradual `movements`, `episodes` and `outliers`, as data frames.
fit_report <- function(fit, min_prob = 0.5, min_size = NULL, level = 0.95,
                       min_outlier_prob = 0.5, min_episode_prob = 0.5, lower = NULL,
                       upper = NULL) {
  options <- list(
    min_prob = check_number(min_prob, 0, 1), level = check_level(level),
    min_size = if (!is.null(min_size)) check_number(min_size, 0),
    min_outlier_prob = min_outlier_prob, min_episode_prob = min_episode_prob,
    seasons = which(column_kinds(fit$model$design) == "season") - 1L,
    cycle = cycle_steps(fit$model), lower = lower, upper = upper
  )
  options <- c(options, model_kind(fit$model$prior)$report_options(fit))
  tables <- recall("report", fit, options)
  report <- lapply(tables[c("changes", "movements", "episodes", "outliers")], as.data.frame)
  # A drift that only climbs to an episode, or falls from it, tells nothing more.
  steps <- episode_steps(report$episodes)
  moves <- report$movements
  report$movements <- moves[moves$column >= 0 | !(moves$start %in% steps | moves$end %in% steps), ]
  report
}

#' @rdname change_points
#' @export
outliers <- function(fit, min_prob = 0.5, scale = c("model", "original")) {
  if (inherits(fit, "dglmppm_many")) {
    if (nargs() == 1) return(many_table(open_many(fit), "outliers", outliers))
    return(many_table(open_many(fit), "outliers", outliers, min_prob, scale))
  }
  min_prob <- check_number(min_prob, 0, 1)
  table <- if (inherits(fit, "dglmppm_online")) {
    recent_outliers(open_state(fit), min_prob)
  } else {
    outlier_table(fit, fit_report(open_fit(fit), min_outlier_prob = min_prob)$outliers)
  }
  undo_outliers(table, transform_to_undo(fit$model, check_choice(scale)))
}

undo_outliers <- function(table, transform) {
  values <- intersect(c("observed", "expected"), names(table))
  replace(table, values, lapply(table[values], transform$undo %||% identity))
}

outlier_table <- function(fit, found) {
  model <- fit$model
  index <- row_steps(model$series)[found$index]
  table <- data.frame(
    index, time = step_times(model, index), prob = found$prob,
    observed = observed_mean(model$series)[found$index], expected = found$expected
  )
  if (!is.null(model$series$tied)) {
    table$row <- model$rows$source[match(found$index, model$rows$position)]
  }
  table
}
