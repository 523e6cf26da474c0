#' Report the changes
#'
#' Gathers the probability of breaks at neighbouring times into changes, and
#' keeps those that are probable, lasting and large.
#'
#' Break times belong to one change when they are alternatives in the posterior,
#' enclose a block of only one or two steps, or form a ramp in one direction with
#' treads of up to four. A change is lasting unless the
#' level returns at once, or a single observation accounts for it.
#'
#' By default a change is large when it stands out from the movement that the
#' series shows anyway. Both its jump and the difference between the stretches
#' it separates must be at least twice the scatter of the fitted level on its
#' two sides. A brief stretch counts in proportion to its length, up to a
#' tenth of the series or 50 steps. A minor change, under 0.8 sd of the fitted
#' mean over the whole series, must be seven times the scatter and the
#' uncertainty of the level together. So the clear steps of an otherwise steady
#' series are reported, and the small jolts of a wandering one are not. Known
#' breaks are exempt.
#'
#' @param fit A fit from [dglmppm()], or the result of [dglmppm_many()].
#' @param min_prob The least probability of a change.
#' @param min_size The least `impact`, in the response's units. It replaces the
#'   default rule, so 0 keeps every probable, lasting change.
#' @param level The probability that a change's interval holds it, if it is real.
#' @return A row a change, in time order:
#'   * `index`, `time`: the last observation before the likeliest place.
#'   * `prob`: the probability of a break from `lower` to `upper`.
#'   * `lower`, `upper`, `lower_time`, `upper_time`: the interval for `index`,
#'     and its times.
#'   * `size`: how much the mean response moved across the interval, averaged
#'     over the covariates of the two adjoining stretches.
#'   * `impact`: the root mean square of that movement, with any change of slope
#'     carried ahead. It is `abs(size)` for a level alone, and shows changes in
#'     coefficients that leave the average as it was.
#' @examples
#' fit <- dglmppm(Nile, seed = 1)
#' change_points(fit)
#' change_points(fit, min_size = 300)
#' @export
change_points <- function(fit, min_prob = 0.5, min_size = NULL, level = 0.95) {
  if (inherits(fit, "dglmppm_many")) {
    if (nargs() > 1) abort("Give thresholds to dglmppm_many(), as `report`.")
    return(open_many(fit)$changes)
  }
  fit <- open_fit(fit)
  if (!is.null(min_size)) check_number(min_size, 0)
  changes <- as.data.frame(query_fit("changes", fit, list(
    min_prob = check_number(min_prob, 0, 1), level = check_level(level)
  ))$changes)
  if (nrow(changes) > 0) changes <- judge_changes(changes, fit, min_size)
  time <- fit$model$time
  data.frame(
    index = as.integer(changes$index), time = time[changes$index],
    prob = changes$prob, lower = as.integer(changes$lower),
    upper = as.integer(changes$upper), size = as.numeric(changes$size),
    lower_time = time[changes$lower], upper_time = time[changes$upper],
    impact = as.numeric(changes$impact)
  )
}

judge_changes <- function(changes, fit, min_size) {
  path <- coefficient_path(fit)
  changes <- join_ramps(changes, path, fit)
  changes$index <- mapply(
    likeliest_site, changes$lower, changes$upper,
    MoreArgs = list(path = path, prob = fit$change_prob)
  )
  changes$known <- findInterval(changes$upper, fit$model$breaks) >
    findInterval(changes$lower - 1, fit$model$breaks)
  changes <- add_sizes(changes[is_lasting(changes, path, fit), ], path, fit$model)
  if (is.null(min_size)) {
    # Sizes are measured again, as dropping a change lengthens its neighbours.
    changes <- add_sizes(drop_routine(changes, path), path, fit$model)
  }
  changes[changes$impact >= (min_size %||% 0), ]
}

# Among several near-certain breaks, the one with the largest jump.
likeliest_site <- function(lower, upper, path, prob) {
  sites <- lower:upper
  sure <- sites[prob[sites] > 0.5]
  if (length(sure) == 0) return(sites[which.max(prob[sites])])
  sure[which.max(distance(path$position, sure, sure + 1))]
}
