#' Posterior draws
#'
#' Draws come as data frames of numbers, a row a draw, starting with the
#' columns `.chain`, `.iteration` and `.draw`. `as.data.frame()` gives the
#' parameters. There are also methods for coda's `as.mcmc.list()` and
#' `as.mcmc()`, which stacks the chains, and for posterior's `as_draws()` family.
#'
#' @param fit,x A fit from [dglmppm()].
#' @param what `"parameters"` gives `blocks`, `log_lik`, and those of
#'   `discount`, `drift`, `change_rate` and `dispersion` that were sampled.
#'   In the additive model the first two are derived: the shares of information
#'   that survive a typical break and a step. Its `dispersion` is averaged over
#'   time, and its `log_lik` is given the breaks, outliers and covariates'
#'   effects and, outside the Normal family, the level's path too.
#'   `"parts"` gives its
#'   own parameters, named as its prior prints them, and the number of outliers.
#'   `"changes"` gives `change[r]`, 1 where a break follows step `r`. `"states"`
#'   gives `term[t]`, a path of each coefficient drawn for each posterior draw.
#' @param thin Keep every `thin`-th stored draw of each chain. A table may have
#'   up to 100 million cells.
#' @param seed Seed for the state paths; by default the fit's own.
#' @param keep_constant Whether to keep columns that never vary, on which
#'   [coda::gelman.diag()] fails.
#' @param row.names,optional Ignored.
#' @param ... Passed to `posterior_draws()`.
#' @return A data frame, or the other package's draws object.
#' @example man-roxygen/limit-threads.R
#' @examples
#' fit <- dglmppm(Nile, seed = 1)
#' head(as.data.frame(fit))
#' coda::gelman.diag(coda::as.mcmc.list(fit))
#' posterior_draws(fit, "states", thin = 500)[1:6]
#' @example man-roxygen/restore-options.R
#' @export
posterior_draws <- function(fit, what = c("parameters", "changes", "states", "parts"),
                            thin = 1, seed = NULL) {
  if (inherits(fit, "dglmppm_many")) {
    if (nargs() > 1) abort("A joint fit has one table of draws. For others, take x$fits[[1]].")
    return(shared_draws(fit))
  }
  fit <- open_fit(fit)
  what <- check_choice(what)
  chains <- fit$settings$chains
  stored <- nrow(fit$draws) %/% chains
  kept <- seq(check_whole(thin, 1, stored), stored, by = thin)
  rows <- as.vector(outer(kept, (seq_len(chains) - 1) * stored, "+"))
  values <- switch(what,
    parameters = parameter_draws(fit)[rows, , drop = FALSE],
    parts = model_kind(fit$model$prior)$part_draws(fit)[rows, , drop = FALSE],
    changes = change_draws(fit, rows),
    states = state_draws(fit, rows, check_seed(seed %||% fit$settings$seed))
  )
  labels <- data.frame(
    .chain = rep(seq_len(chains), each = length(kept)),
    .iteration = seq_along(kept), .draw = seq_along(rows)
  )
  cbind(labels, as.data.frame(values))
}

parameter_draws <- function(fit) {
  prior <- fit$model$prior
  sampled <- c(change_rate = is_sampled(prior$change), dispersion = is_sampled(prior$dispersion))
  sampled <- c(model_kind(prior)$varies(fit$model), sampled)
  fit$draws[, c("blocks", "log_lik", names(which(sampled))), drop = FALSE]
}

check_cells <- function(rows, columns) {
  cells <- as.numeric(length(rows)) * columns
  if (cells > limits$cells) {
    abort(
      "These draws would take %s MB (%s cells; the limit is %s). Raise `thin`.",
      with_commas(8 * cells / 2^20), with_commas(cells), with_commas(limits$cells)
    )
  }
}

change_draws <- function(fit, rows) {
  sites <- length(fit$change_prob)
  check_cells(rows, sites)
  breaks <- query_fit("breaks", fit, list(select = rows - 1))$breaks
  draws <- matrix(0L, length(rows), sites)
  draws[cbind(rep(seq_along(rows), fit$draws[rows, "blocks"] - 1), breaks)] <- 1L
  colnames(draws) <- sprintf("change[%d]", seq_len(sites))
  draws
}

state_draws <- function(fit, rows, seed) {
  steps <- seq_along(fit$model$time)
  terms <- fit$model$design$columns
  check_cells(rows, length(steps) * length(terms))
  result <- query_fit("state_draws", fit, list(select = rows - 1, seed = seed))
  names <- sprintf("%s[%d]", rep(terms, each = length(steps)), steps)
  matrix(
    result$state_draws, length(rows), byrow = TRUE, dimnames = list(NULL, names)
  )
}

#' @rdname posterior_draws
#' @export
as.data.frame.dglmppm <- function(x,
                                  row.names = NULL, # nolint: object_name_linter.
                                  optional = FALSE, ...) {
  given <- list(...)
  # data.frame() and its kin pass arguments of their own along.
  ours <- intersect(names(given), names(formals(posterior_draws)))
  do.call(posterior_draws, c(list(x), given[ours]))
}

#' @rdname posterior_draws
#' @method as.mcmc.list dglmppm
#' @exportS3Method coda::as.mcmc.list dglmppm
as.mcmc.list.dglmppm <- function(x, ..., # nolint: object_name_linter.
                                 thin = 1, keep_constant = FALSE) {
  chains_of(posterior_draws(x, ..., thin = thin), x$settings, thin, check_flag(keep_constant))
}

chains_of <- function(draws, settings, thin = 1, keep_constant = TRUE) {
  values <- as.matrix(draws[-(1:3)])
  varies <- keep_constant | !apply(values, 2, is_constant)
  if (any(varies)) values <- values[, varies, drop = FALSE]
  interval <- max(1, round(settings$thin)) * thin
  coda::mcmc.list(lapply(unique(draws$.chain), function(chain) {
    coda::mcmc(
      values[draws$.chain == chain, , drop = FALSE],
      start = settings$warmup + interval, thin = interval
    )
  }))
}

#' @rdname posterior_draws
#' @method as.mcmc dglmppm
#' @exportS3Method coda::as.mcmc dglmppm
as.mcmc.dglmppm <- function(x, ...) { # nolint: object_name_linter.
  stack_chains(as.mcmc.list.dglmppm(x, ...))
}

stack_chains <- function(chains) {
  coda::mcmc(
    as.matrix(chains), start = stats::start(chains), thin = coda::thin(chains)
  )
}

#' @rawNamespace S3method(posterior::as_draws, dglmppm, fit_as_draws)
#' @rawNamespace S3method(posterior::as_draws_df, dglmppm, fit_as_draws)
fit_as_draws <- function(x, ...) posterior::as_draws_df(posterior_draws(x, ...))

# posterior's own defaults would drop the arguments on their way here.
#' @rawNamespace S3method(posterior::as_draws_array, dglmppm, fit_as_array)
fit_as_array <- function(x, ...) posterior::as_draws_array(fit_as_draws(x, ...))

#' @rawNamespace S3method(posterior::as_draws_matrix, dglmppm, fit_as_matrix)
fit_as_matrix <- function(x, ...) posterior::as_draws_matrix(fit_as_draws(x, ...))

#' @rawNamespace S3method(posterior::as_draws_list, dglmppm, fit_as_list)
fit_as_list <- function(x, ...) posterior::as_draws_list(fit_as_draws(x, ...))

#' @rawNamespace S3method(posterior::as_draws_rvars, dglmppm, fit_as_rvars)
fit_as_rvars <- function(x, ...) posterior::as_draws_rvars(fit_as_draws(x, ...))
