#' Priors
#'
#' `dglmppm_prior()` describes the model's prior; whatever is left out gets a
#' default when the data are seen. `published_prior()` is the model of the
#' paper: a Beta(1, 1) discount, no drift, `m0 = 1` and `C0 = 10`. With
#' `change = 1` it is the conventional dynamic generalized linear model.
#'
#' @section Which model:
#' The default is the additive model, in which drift, jumps, outliers and noise
#' are separate parts. Each stays near off unless the data ask for it; a number
#' fixes it, 0 switches it off, and [beta_prior()] or [lognormal_prior()] gives it
#' another prior. `drift = 1` switches off the drift of every term.
#'
#' The paper's discount model is used instead if you give a `discount`, a `drift`
#' other than 1, `change = 1`, `moments = "first_order"` or `sampler = "gibbs"`,
#' which only it has, or ask for it by `evolution`.
#'
#' @section Defaults of the additive model:
#' Here `n` is the number of steps (online, at least 1,000) and `s` the noise's
#' sd on the link scale, from the upper quartile of successive differences.
#' Ranges are log-uniform, and a part that may be off is 0 with probability 1/2.
#'
#' * `change`: `0.3 / n` to 0.15.
#' * `regularity`: 0 with probability 0.7, else 1 to 5; 0 if `change` is given, and online.
#' * `lean`: 1; 0 with [trend()] or a given `drift_sd`.
#' * `jump_sd`: from `s`, or `2 s` if `change` is given and online, to the larger of `8 s`
#'   and twice the level's sd.
#' * `drift_sd`, each of which may be off: `s / n` to `2 s` for the level, `s / n^2` to
#'   `s / 3` for the slope, and `s / n` to `s` for other terms. A covariate's is off with
#'   probability 0.95. One that matters in few rows, such as a rare indicator, drifts and jumps
#'   less, by a factor of the root of its kurtosis less 1, and jumps that much less often.
#' * The share of the slope that fades in a step: `8 / n` (at most 0.1) to 0.5, or less on under 36
#'   steps, and may be off.
#'   On a log or logit scale, `4 / n` (at most 0.05) to 0.4, and off with probability 0.2.
#' * `outliers`: the smaller of 0.002 and `2 / n`, to 0.15; 0 for 0/1 responses.
#' * `bursts`: 0 with probability 0.7, else uniform up to 0.9; 0 online.
#' * `autocorrelation`, which may be off: uniform up to 0.9 for Normal responses; for others
#'   0.5 to 0.9, in extra link noise of sd up to `3 s`.
#' * `overdispersion`, which may be off: from too little to see, to at least 1; 0 for 0/1
#'   responses.
#' * `zeros`, which may be off: `1 / n` (at most 0.01) to 0.99; 0 if no count is 0, which online
#'   means none of the first stretch. A break changes a learned share with probability 0.3.
#' * `power`: uniform from 1.05 to 1.95.
#' * `variance_change`: 0.05 to 0.9; 0 if `dispersion` is a number, or at an undeclared limit.
#' * `dispersion`: log-normal around the value that `s` implies, with `sdlog` 2, or more if
#'   the first rows differ. The Tweedie family's is then stated at the mean response, where
#'   it has no unit; the draws are of the usual one.
#'
#' On a log or logit scale the sizes are capped at a few units. Unless `change` is
#' given, blocks of under six steps are made rare, since outliers explain those, and
#' so are jumps under `2.5 s`, since frequent ones would only imitate drift. A long run of
#' zeros is then one block. With
#' several rows a step, `s` is the noise of a step's mean. Those rows, and weighted
#' Normal ones, share the autocorrelated noise and have independent noise of their own.
#'
#' @section Defaults of the discount model:
#' | argument | default |
#' |---|---|
#' | `change` | `beta_prior(1, n)`: about one break, often none |
#' | `discount` | `beta_prior(0.5, 5)`: a break forgets most of the past |
#' | `drift` | `beta_prior(5, 0.1)`: none unless the data ask for it |
#' | `dispersion` | log-normal, `sdlog` 2, around an estimate from successive differences |
#'
#' @section Defaults of both:
#' `m0` is the link of the mean response for the level, and else 0. `C0` is
#' independent on standardised covariates: each sd is twice the response's sd on
#' the link scale, and at least 1 for a log link or 2 for the logit. The level's
#' prior applies at the covariates' means. The additive model learns the
#' variances of a [season()] instead.
#'
#' So the defaults do not depend on the units of the response or the
#' covariates. They take their centre and scale from the whole series: for
#' forecasts that owe nothing to later data, give `m0`, `C0` and `dispersion`,
#' from which the other scales then follow. `summary()` prints the prior that a
#' fit used.
#'
#' @param change The chance of a break between neighbouring steps. A number
#'   fixes it and [beta_prior()] samples it, as for the next two.
#' @param discount The share of information that survives a break, in (0, 1].
#' @param drift The share that survives every step, in (0, 1]. At 1 nothing
#'   moves between breaks.
#' @param dispersion The Normal variance (of the first block, if it may change),
#'   negative binomial size, Gamma shape, beta precision or Tweedie dispersion: a number
#'   fixes it and [lognormal_prior()] samples it.
#' @param m0,C0 Mean and covariance of the coefficients at the first step, on
#'   the link scale and the covariates' own units, in the order of the model
#'   matrix. A single number is recycled; a vector `C0` is a diagonal.
#' @param min_length The fewest steps in a block.
#' @param evolution What a break does; see "Which model" for `"auto"`.
#'   `"additive"` adds a jump. `"discount"` divides the covariance by the
#'   discount. `list(G = , W = )` multiplies the coefficients by `G` and
#'   adds noise of covariance `W`; both take the forms of `C0`. `"independent"`
#'   restarts from `m0` and `C0`: the classic product partition model, in which
#'   `drift` defaults to 1. With a fixed drift and dispersion and up to 1,000
#'   steps it is solved exactly and its draws are independent; otherwise it is
#'   sampled like the others.
#' @param moments `"first_order"` updates by the paper's formulas and `"exact"`
#'   by quadrature, which is slower but stays accurate under vague priors.
#'   `"auto"` is exact for non-Normal regressions unless `m0` and `C0` are given.
#'   The additive model is always exact.
#' @param drift_sd The sd of the level's drift in one step, on the link scale. Or
#'   a list by term, as in `list(level = 0.1, slope = 0, season = 0, price = 0.01)`;
#'   a covariate's is that of its effect at one sd from its mean.
#' @param jump_sd The typical size of a jump, on the link scale. A few are far
#'   larger.
#' @param outliers The chance that an observation is an outlier.
#' @param bursts The chance that an outlier brings another at the next step.
#' @param autocorrelation The correlation of the noise from one step to the next.
#' @param overdispersion For Poisson and binomial responses, the variance of extra
#'   noise on the link scale.
#' @param variance_change For Normal responses, the chance that a break changes
#'   the variance.
#' @param regularity How much more alike the lengths of blocks are than by
#'   chance: their Weibull shape, less 1, rounded up. At 0 every step breaks with
#'   chance `change`.
#' @param lean The level's drift may lean one way: its mean is 0 with probability
#'   1/2, and otherwise uniform within this many of its sds.
#' @param zeros For Poisson and negative binomial counts, the share that are structural
#'   zeros, whatever the level. A number holds for the whole series.
#' @param power For the Tweedie family, the power of the mean that the variance goes as.
#' @param ... Other arguments of `dglmppm_prior()`, to depart from the paper.
#' @return An object for the `prior` argument of [dglmppm()].
#' @examples
#' dglmppm_prior(change = beta_prior(1, 50), drift = 1, min_length = 5)
#' dglmppm_prior(outliers = 0, autocorrelation = 0, jump_sd = lognormal_prior(2, 0.5))
#' published_prior(change = beta_prior(1, 10))
#' @export
dglmppm_prior <- function(change = NULL, discount = NULL, drift = NULL,
                          dispersion = NULL, m0 = NULL,
                          C0 = NULL, # nolint: object_name_linter.
                          min_length = 1, evolution = "auto",
                          moments = c("auto", "first_order", "exact"),
                          drift_sd = NULL, jump_sd = NULL, outliers = NULL,
                          autocorrelation = NULL, overdispersion = NULL,
                          variance_change = NULL, regularity = NULL, lean = NULL,
                          bursts = NULL, zeros = NULL, power = NULL) {
  prior <- list(
    change = check_scalar_prior(change, "beta", 0, 1),
    discount = check_scalar_prior(discount, "beta", 1e-100, 1),
    drift = check_scalar_prior(drift, "beta", 1e-100, 1),
    dispersion = check_scalar_prior(dispersion, "lognormal", 1e-100, 1e100),
    m0 = check_finite(m0, "m0"),
    C0 = check_covariance(C0, "C0"),
    min_length = check_whole(min_length, 1, limits$rows),
    evolution = check_evolution(evolution),
    moments = check_choice(moments),
    drift_sd = check_drift_sd(drift_sd),
    jump_sd = check_scalar_prior(jump_sd, "lognormal", 1e-50, 1e50),
    outliers = check_scalar_prior(outliers, "beta", 0, 0.99),
    autocorrelation = check_scalar_prior(autocorrelation, "beta", 0, 0.99),
    overdispersion = check_scalar_prior(overdispersion, "lognormal", 0, 100),
    variance_change = check_scalar_prior(variance_change, "beta", 0, 0.99),
    regularity = check_scalar_prior(regularity, "lognormal", 0, 10),
    lean = if (!is.null(lean)) check_number(lean, 0, 100),
    bursts = check_scalar_prior(bursts, "beta", 0, 0.99),
    zeros = check_scalar_prior(zeros, "beta", 0, 0.999),
    power = if (!is.null(power)) check_number(power, 1.01, 1.99)
  )
  class(prior) <- "dglmppm_prior"
  if (!is.null(discount) && !list(prior$evolution) %in% c("auto", "discount")) {
    abort("`discount` has no effect unless `evolution` is \"discount\".")
  }
  if (!is.null(drift) && !is.null(drift_sd)) abort("Give `drift` or `drift_sd`, not both.")
  if (identical(prior$change, 1) && min_length > 1) {
    abort("`change = 1` breaks at every step, so `min_length` must be 1.")
  }
  # Refuses parts of two models now, though the choice waits for the sampler.
  choose_evolution(prior)
  prior
}

#' @rdname dglmppm_prior
#' @export
published_prior <- function(change = beta_prior(1, 1), ...) {
  given <- list(...)
  unknown <- !(names(given) %||% "") %in% names(formals(dglmppm_prior))
  do.call(check_dots_empty, given[unknown & length(given) > 0])
  paper <- list(change = change, drift = 1, m0 = 1, C0 = 10)
  if (list(check_evolution(given$evolution %||% "auto")) %in% c("auto", "discount")) {
    given$evolution <- "discount"
    paper$discount <- beta_prior(1, 1)
  }
  do.call(dglmppm_prior, c(given, paper[setdiff(names(paper), names(given))]))
}

check_scalar_prior <- function(x, law, lower, upper,
                               name = deparse(substitute(x))) {
  if (is.null(x) || (is_sampled(x) && x$law == law)) return(x)
  if (!is_number(x) || x < lower || x > upper) {
    abort(
      "`%s` must be %s_prior() or a number %s, not %s.", name, law,
      if (lower == 0) sprintf("in [0, %g]", upper) else if (upper > 1) "above 0" else "in (0, 1]",
      if (is_sampled(x)) format(x) else describe(x)
    )
  }
  as.numeric(x)
}

check_drift_sd <- function(x) {
  check_one <- function(one) check_scalar_prior(one, "lognormal", 0, 1e50, "drift_sd")
  if (is_sampled(x) || (!is.list(x) && is.null(names(x)))) return(check_one(x))
  if (is.null(names(x)) || !all(nzchar(names(x)))) {
    abort("`drift_sd` as a list must name each term, as in list(level = 0.1).")
  }
  lapply(x, check_one)
}

check_finite <- function(x, name) {
  if (!is.null(x) && !(is.numeric(x) && length(x) > 0 && all(is.finite(x)))) {
    abort("`%s` must be finite numbers, not %s.", name, describe(x))
  }
  x
}

check_covariance <- function(x, name) {
  check_finite(x, name)
  valid <- all((if (is.matrix(x)) diag(x) else x) >= 0)
  if (valid && is.matrix(x)) {
    scale <- sqrt(pmax(diag(x), 1e-300))
    valid <- isSymmetric(unname(x), tol = 1e-8) &&
      min(eigen(x / outer(scale, scale), TRUE, TRUE)$values) > -1e-8
  }
  if (!valid) {
    abort(
      "`%s` must be variances, or a symmetric positive semi-definite matrix.",
      name
    )
  }
  x
}

check_evolution <- function(evolution) {
  if (!is.list(evolution)) {
    return(check_choice(evolution, c("auto", "additive", "discount", "independent")))
  }
  if (is.null(evolution$W) || !all(names(evolution) %in% c("G", "W"))) {
    abort("`evolution` as a list must hold `W` and, if needed, `G`.")
  }
  list(
    G = check_finite(evolution$G %||% 1, "G"),
    W = check_covariance(evolution$W, "W")
  )
}
