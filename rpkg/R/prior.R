#' Priors
#'
#' `dglmppm_prior()` describes the model's prior; whatever is left out gets a
#' default when the data are seen. `published_prior()` is the model of the
#' paper: a Beta(1, 1) discount, no drift, `m0 = 1` and `C0 = 10`. With
#' `change = 1` it is the conventional dynamic generalized linear model.
#'
#' @section Defaults:
#' For a series of `n` steps:
#'
#' | argument | default |
#' |---|---|
#' | `change` | `beta_prior(1, n)`: about one break, often none |
#' | `discount` | `beta_prior(0.5, 5)`: a break forgets most of the past |
#' | `drift` | `beta_prior(5, 0.1)`: none unless the data ask for it |
#' | `dispersion` | log-normal, `sdlog` 2, around an estimate from successive differences |
#' | `m0` | the link of the mean response for the level, else 0 |
#' | `C0` | independent on standardised covariates |
#'
#' Each sd in `C0` is twice the response's sd on the link scale, and at least 1
#' for a log link or 2 for the logit. The level's prior applies at the
#' covariates' means.
#'
#' So the default model does not depend on the units of the response or the
#' covariates. It takes its centre and scale from the whole series: for
#' forecasts that owe nothing to later data, give `m0`, `C0` and `dispersion`.
#' `summary()` prints the prior that a fit used.
#'
#' @param change The chance of a break between neighbouring steps. A number
#'   fixes it and [beta_prior()] samples it, as for the next two.
#' @param discount The share of information that survives a break, in (0, 1].
#' @param drift The share that survives every step, in (0, 1]. At 1 nothing
#'   moves between breaks.
#' @param dispersion The Normal variance, negative binomial size or Gamma
#'   shape: a number fixes it and [lognormal_prior()] samples it.
#' @param m0,C0 Mean and covariance of the coefficients at the first step, on
#'   the link scale and the covariates' own units, in the order of the model
#'   matrix. A single number is recycled; a vector `C0` is a diagonal.
#' @param min_length The fewest steps in a block. The prior on partitions is
#'   conditioned on it.
#' @param evolution What a break does. `"discount"` divides the covariance by
#'   the discount. `list(G = , W = )` multiplies the coefficients by `G` and
#'   adds noise of covariance `W`; both take the forms of `C0`. `"independent"`
#'   restarts from `m0` and `C0`: the classic product partition model, in which
#'   `drift` defaults to 1. With a fixed drift and dispersion and up to 1,000
#'   steps it is solved exactly and its draws are independent; otherwise it is
#'   sampled like the others.
#' @param moments `"first_order"` updates by the paper's formulas and `"exact"`
#'   by quadrature, which is slower but stays accurate under vague priors.
#'   `"auto"` is exact for non-Normal regressions unless `m0` and `C0` are given.
#' @param ... Other arguments of `dglmppm_prior()`, to depart from the paper.
#' @return An object for the `prior` argument of [dglmppm()].
#' @examples
#' dglmppm_prior(change = beta_prior(1, 50), drift = 1, min_length = 5)
#' published_prior(change = beta_prior(1, 10))
#' @export
dglmppm_prior <- function(change = NULL, discount = NULL, drift = NULL,
                          dispersion = NULL, m0 = NULL,
                          C0 = NULL, # nolint: object_name_linter.
                          min_length = 1, evolution = "discount",
                          moments = c("auto", "first_order", "exact")) {
  prior <- list(
    change = check_scalar_prior(change, "beta", 0, 1),
    discount = check_scalar_prior(discount, "beta", 1e-100, 1),
    drift = check_scalar_prior(drift, "beta", 1e-100, 1),
    dispersion = check_scalar_prior(dispersion, "lognormal", 1e-100, 1e100),
    m0 = check_finite(m0, "m0"),
    C0 = check_covariance(C0, "C0"),
    min_length = check_whole(min_length, 1, limits$rows),
    evolution = check_evolution(evolution),
    moments = check_choice(moments)
  )
  if (!is.null(discount) && !identical(prior$evolution, "discount")) {
    abort("`discount` has no effect unless `evolution` is \"discount\".")
  }
  if (identical(prior$change, 1) && min_length > 1) {
    abort("`change = 1` breaks at every step, so `min_length` must be 1.")
  }
  structure(prior, class = "dglmppm_prior")
}

#' @rdname dglmppm_prior
#' @export
published_prior <- function(change = beta_prior(1, 1), ...) {
  given <- list(...)
  unknown <- !(names(given) %||% "") %in% names(formals(dglmppm_prior))
  do.call(check_dots_empty, given[unknown & length(given) > 0])
  paper <- list(change = change, drift = 1, m0 = 1, C0 = 10)
  if (identical(check_evolution(given$evolution %||% "discount"), "discount")) {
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
      if (upper > 1) "above 0" else if (lower > 0) "in (0, 1]" else "in [0, 1]",
      if (is_sampled(x)) format(x) else describe(x)
    )
  }
  as.numeric(x)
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
    return(check_choice(evolution, c("discount", "independent")))
  }
  if (is.null(evolution$W) || !all(names(evolution) %in% c("G", "W"))) {
    abort("`evolution` as a list must hold `W` and, if needed, `G`.")
  }
  list(
    G = check_finite(evolution$G %||% 1, "G"),
    W = check_covariance(evolution$W, "W")
  )
}
