#' The parts of a fitted model
#'
#' `nobs()` counts the responses that are not missing. `update()` fits again
#' with a changed formula or arguments.
#'
#' @param object,x A fit from [dglmppm()].
#' @param formula A change to the formula, as for [update.formula()].
#' @param ... For `update()`, arguments of [dglmppm()] to change.
#' @param evaluate Whether to fit, or only return the call.
#' @return A number, a formula, a `family` with its name and link, or a new fit.
#' @examples
#' fit <- dglmppm(Nile, iter = 500)
#' nobs(fit)
#' formula(update(fit, . ~ trend()))
#' family(fit)
#' @name dglmppm-parts
NULL

#' @rdname dglmppm-parts
#' @importFrom stats nobs
#' @export
nobs.dglmppm <- function(object, ...) {
  sum(!is.na(open_fit(object)$model$series$y))
}

#' @rdname dglmppm-parts
#' @importFrom stats formula
#' @export
formula.dglmppm <- function(x, ...) open_fit(x)$model$formula

#' @rdname dglmppm-parts
#' @importFrom stats family
#' @export
family.dglmppm <- function(object, ...) {
  name <- open_fit(object)$model$family
  switch(name,
    gaussian = stats::gaussian(),
    poisson = stats::poisson(),
    binomial = stats::binomial(),
    gamma = stats::Gamma("log"),
    structure(
      c(
        list(family = name, link = families[[name]]$link),
        stats::make.link(families[[name]]$link)[c("linkfun", "linkinv")]
      ),
      class = "family"
    )
  )
}

#' @rdname dglmppm-parts
#' @importFrom stats update
#' @export
update.dglmppm <- function(object, formula, ..., evaluate = TRUE) {
  call <- open_fit(object)$call
  if (!missing(formula)) {
    old <- object$model$formula
    given <- eval(call$formula, parent.frame())
    if (!inherits(given, "formula")) old[[2]] <- call$formula
    call$formula <- stats::update.formula(old, formula)
    environment(call$formula) <- environment(given) %||% parent.frame()
  }
  changes <- match.call(expand.dots = FALSE)$...
  if (length(changes) > sum(nzchar(names(changes)))) {
    abort("The arguments of `update()` after the formula must be named.")
  }
  call <- as.call(utils::modifyList(as.list(call), as.list(changes)))
  if (evaluate) eval(call, parent.frame()) else call
}
