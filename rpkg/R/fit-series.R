#' Find changes in a series
#'
#' Fits a product partition dynamic generalized linear model: a regression
#' whose coefficients may drift at every step and jump at unknown breaks. By
#' default it also allows for outliers, autocorrelated noise, overdispersion and
#' changes of variance; see [dglmppm_prior()]. A change is always labelled by the
#' last observation before it.
#'
#' @section Times:
#' These times are recognised, continued into forecasts
#' and printed as they were given:
#'
#' * numbers, `difftime`, `hms`, and zoo's and tsibble's index classes;
#' * dates and date-times, also as text or as numbers like `20240131` and `31012024`, unless
#'   day and month are ambiguous or the year has two digits;
#' * weeks (`"2020-W53"`, `202053`), months (`"01/2020"`, `"01.2020"`, `"2018 Jan"`,
#'   `"2018M01"`), quarters (`"Q1 2020"`), half-years (`"2020 H1"`), and financial
#'   or school years (`"2001/02"`, `"FY2001"`).
#'
#' The `time` columns of results are in the same form, except that dates in text
#' and the labels `"2020-01"`, `202001`, `"01.2020"`, `"Jan 2020"` and `"2020 Q1"` come back as
#' dates. Text with UTC offsets keeps to the clock as written if it is daily, or more evenly
#' spaced that way. Numbers that look like misread dates are refused, and so is a row labelled as
#' a total. Each of these rules comes with a message:
#'
#' * Without `time`, rows are taken in their own order, even beside a column of dates.
#' * Labels that can be read in two ways get the likelier; see [as_calendar()].
#' * Unsorted rows are sorted. [fitted()][states] keeps the order of the data.
#' * A gap that recurs every day or week, such as a night or a Sunday, is no time.
#' * Other skipped times become missing responses, if at least half of the gaps
#'   are one step and the series grows no more than tenfold.
#' * Otherwise the times are irregular, as below.
#'
#' @section Irregular times:
#' Each distinct time has one row of results, and a change lies between two of them. Drift, slope,
#' autocorrelation, the chance of a break and seasons follow the time that has elapsed. Slopes,
#' rates and horizons are per *step*, which a message gives. It is the spacing of the grid or rough
#' schedule from which the times seem taken, if they fill a tenth of it, and else their median gap.
#' A gap holds at most one break. The discount model counts each time as one step instead.
#'
#' Later times need not keep a series' spacing, in a forecast or an online state. Only the discount
#' model, and a series with a recurring closure, refuse times between their steps.
#'
#' @section Several rows at one time:
#' Rows with the same time are observations of one step, each with its own
#' covariates. They share the level and any autocorrelated noise, and each may be an
#' outlier. Poisson and binomial rows without covariates are fitted as their totals,
#' so that outliers and overdispersion are those of a whole step. For separate
#' series, use [dglmppm_many()].
#'
#' @section Zeros and limits:
#' Poisson and negative binomial counts may have a share of structural zeros, which is learned
#' and can change at a break. [coef()][states] is then about the other counts, as in a
#' zero-inflated regression, while levels, changes and forecasts are about the mean of all.
#' Structural zeros that are rarer than one in twenty are reported as outliers.
#'
#' A Normal or Gamma response may be censored: write it as [survival::Surv()], of type `"left"`,
#' `"right"`, `"interval"` or `"interval2"`. Limits may differ by row. Fitted values and forecasts
#' are of the uncensored quantity, and plots draw censored points as triangles or open circles.
#'
#' A series that keeps returning to exactly its lowest or highest value is fitted as censored
#' there, with a message, and its forecasts keep within that limit. This takes at least 5% of the
#' rows, and three times as many as any other value has. `Surv(y)` says that no value is censored.
#'
#' The discount model has none of these, and neither the Tweedie nor the beta family.
#'
#' @section Surveillance data:
#' One unit of an `sts` object, from the package surveillance, can be the series or the formula's
#' response. As `data` it has the columns `observed` and `population`. It brings its dates, or else
#' times as a `ts` has. The default family is then `"negbin"`, or binomial for proportions. If its
#' population varies, the logarithm is an offset, unless the model has one.
#'
#' @section Convergence:
#' A fit warns if any R-hat is above 1.05, or any effective size is under 100 a chain.
#' Those of the parameters in [summary.dglmppm()] are checked, and so are those of the
#' breaks' mean place, the autocorrelation, the outlier rate, the share of structural zeros,
#' a Tweedie power and each season's amplitude. The warning says what is unsettled, and where.
#'
#' @section Limits:
#' A series needs 2 observed values and may have 1,000,000 rows, 100
#' coefficients, counts up to 1e12 and 10,000,000 draws, as far as the Java
#' heap allows (see [dglmppm-package]). Measurements must be under 1e50 in size, and reach 1e-35.
#'
#' @param formula A formula as for [glm()], with factors, interactions,
#'   `offset()` and `cbind(yes, no)`, plus [trend()], [season()] and [holidays()]. Or a bare
#'   series: a vector, `ts`, `zoo`, `xts`, `sts` or table. Missing responses keep their
#'   place, and leading rows without covariates count as missing. A dot leaves
#'   out the time column.
#' @param data A data frame, a `ts`, `zoo` or `xts` with named columns, or an `sts`.
#' @param family `gaussian()`, `poisson()`, `binomial()`, `Gamma("log")`, or one
#'   of `"gaussian"`, `"poisson"`, `"binomial"`, `"gamma"`, `"negbin"`, `"tweedie"` (amounts with
#'   exact zeros; log link) and `"beta"` (shares strictly between 0 and 1; logit link).
#' @param time The time of each row, looked up in `data` first. By default the
#'   series' own times, or else the row numbers.
#' @param prior From [dglmppm_prior()] or [published_prior()].
#' @param chains The number of Markov chains.
#' @param iter Iterations of each chain after warm-up, before thinning. With `NULL`
#'   and no thinning, the run fits the series: chains go on until they have 100
#'   effective draws each, up to a limit, and the 1,000 draws of each are spread over
#'   that length. The additive model may stop after 250 iterations, with four draws
#'   from each; beyond 20,000 rows it keeps 400 draws. The discount model goes on only
#'   for small designs, and with `sampler = "auto"`. With thinning, `NULL` means 1,000.
#' @param warmup Iterations that tune the sampler and are then dropped. `NULL` means
#'   120 for the additive model (100 beyond 20,000 rows) and 500 for the others.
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
#' @param weights As for [glm()]: each response is the mean of so many observations.
#'   For a binomial proportion they are its trials, and for a rate its exposure.
#' @param subset,offset As for [glm()]. Like `weights`, they are looked up in `data`
#'   first, and in the `newdata` of a forecast.
#' @param na.action A function such as [na.exclude()] or [na.fail()]. Rows that it
#'   drops keep their place in time, as missing responses. Without it, a missing
#'   covariate beside a known response is an error.
#' @return A `dglmppm` object: plain R data that [saveRDS()] keeps whole. Read it
#'   with [change_points()], [episodes()], [outliers()], [change_probs()], [states()],
#'   [posterior_draws()], [summary.dglmppm()], [plot.dglmppm()] and [predict.dglmppm()].
#' @example man-roxygen/limit-threads.R
#' @examples
#' set.seed(1)
#' clinic <- data.frame(year = 1991:2020, cases = rpois(30, rep(c(20, 40), c(18, 12))))
#' fit <- dglmppm(cases ~ 1, clinic, poisson(), time = year, seed = 1)
#' fit
#' plot(fit)
#' @example man-roxygen/restore-options.R
#' @export
dglmppm <- function(formula, data = NULL, family = stats::gaussian(),
                    time = NULL, prior = dglmppm_prior(), chains = 4,
                    iter = NULL, warmup = NULL, thin = 1, seed = NULL,
                    cores = getOption("mc.cores", 2),
                    sampler = c("auto", "gibbs"), progress = interactive(),
                    ..., fixed = NULL, breaks = NULL, weights = NULL, subset = NULL,
                    offset = NULL, na.action = NULL) { # nolint: object_name_linter.
  check_dots_empty(...)
  fit_planned(plan_fit(environment(), parent.frame(), match.call()))
}

# Takes the arguments of dglmppm(), and stops short of sampling.
dglmppm_plan <- function() plan_fit(environment(), parent.frame(), match.call())
formals(dglmppm_plan) <- formals(dglmppm)

# `frame` holds the arguments, which are evaluated only as they are needed.
plan_fit <- function(frame, caller, call) {
  arguments <- data_arguments(caller, frame)
  sampler <- check_choice(frame$sampler, eval(formals(dglmppm)$sampler), "sampler")
  plan <- list(
    settings = check_run(frame$chains, frame$iter, frame$warmup, frame$thin, sampler),
    threads = check_whole(frame$cores, 1, 1000, "cores"),
    shows = check_flag(frame$progress, "progress")
  )
  plan$model <- build_model(
    frame$formula, frame$data, frame$family, frame$prior, frame$fixed, frame$breaks, arguments,
    c(plan$settings, threads = plan$threads)
  )
  plan$settings$seed <- check_seed(frame$seed)
  c(plan, list(origin = remember_call(call, arguments, frame)))
}

fit_planned <- function(plan) {
  fit <- sample_model(plan$model, plan$settings, plan$threads, plan$shows)
  fit[c("call", "locals")] <- plan$origin
  suggest_terms(plan$model)
  warn_unconverged(fit)
  warn_overdispersed(fit)
  fit
}

sample_model <- function(model, settings, threads, progress) {
  settings <- plan_run(model, settings)
  # A model of fewer steps, as in a backtest, must not see the other series' later ones.
  odds <- if (length(model$shared_odds) == length(model$time)) model$shared_odds
  result <- run_engine(
    "fit", model, c(settings, list(threads = threads, shared_odds = odds)), progress = progress
  )
  settings[c("doublings", "stop_early")] <- NULL
  if (is.null(result$log_evidence)) {
    settings[c("iter", "thin")] <- list(as.integer(result$run[, "iter"]), result$run[[1, "thin"]])
    settings$warmup <- as.integer(result$warmup)
  } else {
    settings[c("sampler", "warmup", "thin", "iter")] <-
      list("exact", 0L, 1L, settings$iter %/% settings$thin)
  }
  fit <- new_stored(
    "dglmppm", model = model, settings = settings, draws = result$draws,
    partitions = result$partitions, change_prob = result$change_prob,
    log_evidence = result$log_evidence
  )
  fit$diagnostics <- diagnose(fit, result)
  fit
}

is_exact <- function(fit) fit$settings$sampler == "exact"
