#' Find changes in a series
#'
#' Fits a product partition dynamic generalized linear model: a regression
#' whose coefficients may drift at every step and jump at unknown breaks. By
#' default it also allows for outliers, autocorrelated noise, overdispersion and
#' changes of variance; see [dglmppm_prior()]. A change is always labelled by the
#' last observation before it.
#'
#' @section Times:
#' The model moves in equal steps. Evenly spaced numbers, dates (days, weeks,
#' month starts or ends, years) and date-times are recognised, as are dates
#' given as text or as numbers like `20240131`, unless day and month are
#' ambiguous. Each of these rules comes with a message:
#'
#' * Unsorted rows are sorted. Duplicate times are an error.
#' * Skipped times become missing responses, if at least half of the gaps are
#'   one step and the series grows no more than tenfold.
#' * If every date is a weekday, Friday to Monday is one step.
#' * Otherwise the times are irregular, and each row counts as one step.
#'
#' @section Limits:
#' A series needs 2 observed values and may have 1,000,000 steps, 100
#' coefficients, counts up to 1e12 and 10,000,000 draws, as far as the Java
#' heap allows (see [dglmppm-package]).
#'
#' @param formula A formula as for [glm()], with factors, interactions,
#'   `offset()` and `cbind(yes, no)`, plus [trend()] and [season()]. Or a bare
#'   series: a vector, `ts`, `zoo`, `xts` or table. Missing responses keep their
#'   place.
#' @param data A data frame, or a `ts`, `zoo` or `xts` with named columns.
#' @param family `gaussian()`, `poisson()`, `binomial()`, `Gamma("log")`, or one
#'   of `"gaussian"`, `"poisson"`, `"binomial"`, `"gamma"` and `"negbin"`.
#' @param time The time of each row, looked up in `data` first. By default the
#'   series' own times, or else the row numbers.
#' @param prior From [dglmppm_prior()] or [published_prior()].
#' @param chains The number of Markov chains.
#' @param iter Iterations of each chain after warm-up, before thinning. If
#'   `iter`, `warmup` and `thin` are all left out, the run fits the series: the
#'   additive model warms up for 200 iterations, or runs 100 and 700 beyond 20,000
#'   steps, and chains that have not mixed are continued and thinned to the same
#'   number of draws.
#' @param warmup Iterations that tune the sampler and are then dropped.
#' @param thin Keep every `thin`-th iteration.
#' @param seed A whole number. By default it is drawn from R's generator, so
#'   [set.seed()] works too. Results do not depend on `cores`.
#' @param cores The most threads to use.
#' @param sampler `"auto"` is fast and scales linearly. `"gibbs"` is the paper's
#'   sampler, for the discount model; its cost grows with the squared length.
#' @param progress Whether work that takes over a second shows a progress bar.
#' @param ... Must be empty.
#' @param fixed Terms that neither break nor drift, as a formula (`~ season()
#'   + price`, with `1` for the intercept) or as names.
#' @param breaks Times after which a break is known to occur.
#' @return A `dglmppm` object: plain R data that [saveRDS()] keeps whole. Read it
#'   with [change_points()], [outliers()], [change_probs()], [states()],
#'   [posterior_draws()], [summary.dglmppm()], [plot.dglmppm()] and [predict.dglmppm()].
#' @examples
#' fit <- dglmppm(disasters ~ 1, coal_disasters, poisson(), time = year, seed = 1)
#' fit
#' plot(fit)
#' @export
dglmppm <- function(formula, data = NULL, family = stats::gaussian(),
                    time = NULL, prior = dglmppm_prior(), chains = 4,
                    iter = 1000, warmup = 500, thin = 1, seed = NULL,
                    cores = getOption("mc.cores", 2),
                    sampler = c("auto", "gibbs"), progress = interactive(),
                    ..., fixed = NULL, breaks = NULL) {
  check_dots_empty(...)
  if (missing(formula)) abort("`formula` is missing: give a formula or a series.")
  settings <- check_run(chains, iter, warmup, thin, check_choice(sampler))
  threads <- check_whole(cores, 1, 1000)
  model <- build_model(formula, data, family, prior, fixed, breaks, list(
    formula = substitute(formula), time = substitute(time), env = parent.frame()
  ), sampler = settings$sampler)
  settings$seed <- check_seed(seed)
  if (missing(iter) && missing(warmup) && missing(thin)) settings <- default_run(model, settings)
  fit <- sample_model(model, settings, threads, check_flag(progress))
  fit$call <- match.call()
  suggest_terms(model)
  warn_unconverged(fit)
  warn_overdispersed(fit)
  fit
}

sample_model <- function(model, settings, threads, progress) {
  result <- run_engine(
    "fit", model, c(settings, threads = threads), progress = progress
  )
  settings$doublings <- NULL
  if (is.null(result$log_evidence)) {
    settings[c("iter", "thin")] <- as.list(as.integer(result$run))
  } else {
    settings[c("sampler", "warmup", "thin", "iter")] <-
      list("exact", 0L, 1L, settings$iter %/% settings$thin)
  }
  fit <- new_stored(
    "dglmppm", model = model, settings = settings, draws = result$draws,
    partitions = result$partitions, change_prob = result$change_prob,
    log_evidence = result$log_evidence
  )
  fit$diagnostics <- diagnose(fit, result$mixing)
  fit
}

is_exact <- function(fit) fit$settings$sampler == "exact"
