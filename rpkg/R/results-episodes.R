#' Report the episodes
#'
#' An episode is a stretch of two steps or more in which the series left its course, up or down,
#' and came back: an outbreak, an outage, a sale. It is found whether the fit explains it by
#' breaks, drift, outliers or noise, so it may also be among the [change_points()] or
#' [outliers()]. Once ended, it is left out of the fit's forecasts.
#'
#' The season, covariates and overall slope are taken out first. A stretch is then set against the
#' steps on either side, and judged by how far other stretches of its length stray. So a series
#' that wanders needs a larger one. Its probability is an approximation, by which about 2% of
#' series of pure noise have an episode. It may cover a quarter of the series, and up to 500 steps;
#' one that has not come back by a tenth of the series is a change instead.
#'
#' @param fit A fit from [dglmppm()], or the result of [dglmppm_many()].
#' @param min_prob The least probability of an episode, which counts from 0.01.
#' @param level The probability of the interval.
#' @return A row an episode, in time order.
#'   * `first`, `last`, `first_time`, `last_time`: its first and last step, and their times.
#'   * `prob`: the probability that it is more than chance.
#'   * `excess`, `lower`, `upper`: the total of its responses beyond what the course around it
#'     gives, and an interval. Binomial ones count successes.
#'   * `ongoing`: whether the series ends in it.
#' @example man-roxygen/limit-threads.R
#' @examples
#' set.seed(1)
#' load <- rnorm(60, 10 + 5 * 1:60 %in% 31:36)
#' fit <- dglmppm(load, chains = 2, seed = 1)
#' episodes(fit)
#' @example man-roxygen/restore-options.R
#' @export
episodes <- function(fit, min_prob = 0.5, level = 0.95) {
  if (inherits(fit, "dglmppm_many")) {
    if (nargs() == 1) return(many_table(open_many(fit), "episodes", episodes))
    return(many_table(open_many(fit), "episodes", episodes, min_prob, level))
  }
  fit <- open_fit(fit)
  report <- fit_report(fit, level = level, min_episode_prob = check_number(min_prob, 0, 1))
  episode_table(fit$model, report$episodes)
}

episode_table <- function(model, found) {
  data.frame(
    first = as.integer(found$first), last = as.integer(found$last),
    first_time = step_times(model, found$first), last_time = step_times(model, found$last),
    found[c("prob", "excess", "lower", "upper")], ongoing = found$ongoing == 1
  )
}

episode_steps <- function(found) sequence(found$last - found$first + 1, found$first)

# An episode that has ended would pass for a high rate of breaks, or for much noise or drift. So
# forecasts come from a fit to the other rows, which is kept with this one's answers.
without_episodes <- function(fit) {
  model <- fit$model
  if (!model_kind(model$prior)$has_outliers) return(fit)
  found <- fit_report(fit)$episodes
  found <- found[found$ongoing == 0, ]
  if (nrow(found) == 0) return(fit)
  model$series$y[row_steps(model$series) %in% episode_steps(found)] <- NA
  run <- c(check_run(4, 250, NULL, 1, "auto"), seed = fit$settings$seed)
  answers$calm <- answers$calm %||% sample_model(model, run, 1, FALSE)
  answers$calm
}

episode_lines <- function(model, found, level, most = 5) {
  if (nrow(found) == 0) return(NULL)
  shown <- utils::head(found, most)
  at <- function(index) format_times(model, model$time[index])
  is_up <- shown$excess > 0
  c(
    paste0(counted(nrow(found), "episode"), ":"),
    sprintf(
      "  from %s to %s%s: %s %s than expected (%g%%: %s to %s), probability %.2f", at(shown$first),
      at(shown$last), ifelse(shown$ongoing == 1, ", still under way", ""),
      three_digits(abs(shown$excess)), ifelse(is_up, "more", "less"), 100 * level,
      three_digits(ifelse(is_up, shown$lower, -shown$upper)),
      three_digits(ifelse(is_up, shown$upper, -shown$lower)), shown$prob
    ),
    if (nrow(found) > most) "  ... and more: see episodes()"
  )
}

# Each episode's `start` and `end` for a plot, half a step beyond its own.
episode_spans <- function(model, found) {
  time <- as.numeric(model$time)
  edges <- (c(time[1], time) + c(time, time[length(time)])) / 2
  data.frame(
    start = on_scale_of(model$time, edges[found$first]),
    end = on_scale_of(model$time, edges[found$last + 1])
  )
}
