#' Priors for one parameter
#'
#' Pass these to [dglmppm_prior()] to have a parameter sampled.
#'
#' @param a,b The shapes of a Beta distribution, whose mean is `a / (a + b)`.
#' @param meanlog,sdlog The mean and sd of the logarithm. The distribution is
#'   cut off 8 `sdlog` from `meanlog`.
#' @return A description of the distribution.
#' @examples
#' dglmppm_prior(change = beta_prior(1, 10), dispersion = lognormal_prior(0, 1))
#' @export
beta_prior <- function(a, b) {
  if (missing(a) || missing(b)) abort("`beta_prior()` needs both `a` and `b`.")
  new_law("beta", check_number(a, 1e-3, 1e12), check_number(b, 1e-3, 1e12))
}

#' @rdname beta_prior
#' @export
lognormal_prior <- function(meanlog = 0, sdlog = 1) {
  new_law(
    "lognormal", check_number(meanlog, -240, 240), check_number(sdlog, 1e-6, 15)
  )
}

# The defaults' laws: 0 with probability `off`, and otherwise from `low` to `high`.
uniform_prior <- function(low, high, off = 0) new_law("uniform", low, high, off)

log_uniform_prior <- function(low, high, off = 0) new_law("log_uniform", low, high, off)

new_law <- function(law, ...) {
  structure(list(law = law, parameters = c(...)), class = "dglmppm_law")
}

is_sampled <- function(x) inherits(x, "dglmppm_law")
