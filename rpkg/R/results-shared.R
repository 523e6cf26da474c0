#' The changes that series share
#'
#' Reports a joint fit, from `dglmppm_many(shared = TRUE)`. A shared change is a time at which the
#' chance of a break rises for all series, and at least two of them do break. They may move in
#' different directions. Neighbouring times are gathered as in [change_points()].
#'
#' Noise that the series have in common is no change, and nor is one bad day in all. But if that
#' noise is extreme twice running, as in an outbreak, its start and end are shared changes.
#'
#' [posterior_draws()], `coda::as.mcmc.list()` and `coda::as.mcmc()` give the joint draws: the
#' number of `shared_changes`, the `shared_breaks` of all series in them, their mean index as
#' `shared_place`, and the sd of the `common_noise` over that of a series' noise.
#' `x$shared$diagnostics` has their R-hat and effective sizes, and `x$shared$change_prob` the
#' probability of a shared change after each of the times `x$shared$time`.
#'
#' @param x The result of [dglmppm_many()], whose `report` sets `min_prob` and `level`.
#' @param what Which table.
#' @return For `"changes"`, a row a shared change:
#'   * `index`, `time`: the last time before the likeliest place, among the times of all series.
#'   * `prob`: the probability of a shared change from `lower` to `upper`, whose times are
#'     `lower_time` and `upper_time`.
#'   * `series`: the number that more likely than not took part.
#'
#'   For `"series"`, a row for each change and series: the `by` columns, the change's `index` and
#'   `time`, and `prob`, that the series broke in the likelier `direction` if the change is real. So
#'   a series whose data say nothing stays under 0.5. Its `size` and `ratio`, with their intervals,
#'   are those that its own fit gives a break there, as in [change_points()].
#' @example man-roxygen/limit-threads.R
#' @examplesIf requireNamespace("future", quietly = TRUE)
#' set.seed(1)
#' shops <- expand.grid(week = 1:40, shop = c("north", "south", "east"))
#' shops$sold <- rpois(120, ifelse(shops$week > 25 & shops$shop != "east", 40, 20))
#' fits <- dglmppm_many(sold ~ 1, shops, by = shop, time = week, family = poisson(),
#'                      shared = TRUE, chains = 2, seed = 1)
#' shared_changes(fits)
#' shared_changes(fits, "series")
#' plot(fits)
#' @example man-roxygen/restore-options.R
#' @export
shared_changes <- function(x, what = c("changes", "series")) {
  open_shared(x)[[check_choice(what)]]
}

open_shared <- function(x) {
  shared <- open_many(x)$shared
  if (is.null(shared)) abort("These series were fitted apart. Fit them with `shared = TRUE`.")
  load_time_class(shared$axis$form$like %||% shared$time)
  shared
}

# The table of `changes`, and by series and change the probability of `taking_part` and whether
# it `rises`.
shared_tables <- function(shared, regions, events, members, count) {
  regions <- as.data.frame(regions)
  found <- Map(function(lower, upper) {
    inside <- members[members[, "gap"] >= lower & members[, "gap"] <= upper, , drop = FALSE]
    draws <- unique(events[events[, "gap"] >= lower & events[, "gap"] <= upper, "draw"])
    way <- function(name) tabulate(rep(inside[, "series"] + 1, inside[, name]), count)
    list(
      index = lower - 1 + which.max(shared$change_prob[lower:upper]),
      prob = pmin(1, pmax(way("rises"), way("falls")) / length(draws)),
      rises = way("rises") > way("falls")
    )
  }, regions$lower, regions$upper)
  index <- vapply(found, `[[`, 0, "index")
  taking_part <- vapply(found, `[[`, numeric(count), "prob")
  time <- function(index) given_times(shared$axis, shared$time[index])
  changes <- data.frame(
    index = as.integer(index), time = time(index), prob = regions$prob,
    lower = as.integer(regions$lower), upper = as.integer(regions$upper),
    lower_time = time(regions$lower), upper_time = time(regions$upper),
    series = as.integer(colSums(taking_part >= 0.5))
  )
  list(
    changes = changes, taking_part = taking_part,
    rises = vapply(found, `[[`, logical(count), "rises")
  )
}

# Adds the table by `series`, once their own fits have given the sizes.
with_series_table <- function(shared, results, keys) {
  tables <- Map(function(result, row) {
    if (is.null(result$error)) {
      cbind(
        shared$changes[c("index", "time")], prob = shared$taking_part[row, ],
        direction = c("down", "up")[shared$rises[row, ] + 1], result$sizes
      )
    }
  }, results[shared$members], seq_along(shared$members))
  table <- stack_by_series(tables, keys[shared$members, , drop = FALSE])
  shared$series <- `rownames<-`(table[order(own_column(table, "index")), ], NULL)
  shared
}

largest_joint_rhat <- 1.1

shared_problem <- function(shared) {
  rhat <- shared$diagnostics[c("shared_changes", "shared_place"), "rhat"]
  if (!any(rhat > largest_joint_rhat, na.rm = TRUE)) return(NULL)
  sprintf(
    "The joint chains have not converged: R-hat of `%s` is %.2f. Fit again with %s.",
    names(which.max(rhat)), max(rhat, na.rm = TRUE),
    sprintf("iter = %d, warmup = %d", 4 * shared$settings$iter, 2 * shared$settings$warmup)
  )
}

shared_lines <- function(many, most = 10) {
  shared <- many$shared
  changes <- utils::head(shared$changes, most)
  if (nrow(changes) == 0) return("No shared change to report.")
  at <- function(index) label_times(shared$axis, shared$time[index])
  names <- key_labels(shared$series[names(series_keys(many))])
  own <- function(name) own_column(shared$series, name)
  lines <- lapply(seq_len(nrow(changes)), function(i) {
    change <- changes[i, ]
    rows <- which(own("index") == change$index & own("prob") >= 0.5)
    rows <- rows[order(-own("prob")[rows])]
    c(
      sprintf(
        "  between %s and %s: %d of %s series, probability %.2f (%g%%: after %s to %s)",
        at(change$index), at(change$index + 1), change$series, with_commas(length(shared$members)),
        change$prob, 100 * shared$level, at(change$lower), at(change$upper)
      ),
      listed("    up: ", names[rows][own("direction")[rows] == "up"]),
      listed("    down: ", names[rows][own("direction")[rows] == "down"])
    )
  })
  c(
    paste0(counted(nrow(shared$changes), "shared change"), ":"), unlist(lines),
    if (nrow(shared$changes) > most) "  ... and more: see shared_changes()"
  )
}

listed <- function(opening, names, most = 6) {
  if (length(names) == 0) return(NULL)
  more <- if (length(names) > most) sprintf(" and %d more", length(names) - most)
  paste0(opening, toString(encodeString(utils::head(names, most))), more)
}

shared_draws <- function(x) {
  shared <- open_shared(x)
  each <- nrow(shared$draws) / shared$settings$chains
  data.frame(
    .chain = rep(seq_len(shared$settings$chains), each = each), .iteration = seq_len(each),
    .draw = seq_len(nrow(shared$draws)), shared$draws
  )
}

#' @rawNamespace S3method(coda::as.mcmc.list, dglmppm_many, shared_as_chains)
shared_as_chains <- function(x, ..., keep_constant = FALSE) {
  check_dots_empty(...)
  chains_of(shared_draws(x), x$shared$settings, keep_constant = check_flag(keep_constant))
}

#' @rawNamespace S3method(coda::as.mcmc, dglmppm_many, shared_as_mcmc)
shared_as_mcmc <- function(x, ...) stack_chains(shared_as_chains(x, ...))
