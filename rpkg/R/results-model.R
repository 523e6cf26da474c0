#' The parts of a fitted model
#'
#' These work as for [glm()]. `nobs()` counts the responses that are not missing.
#' `update()` fits again with a changed formula or arguments. A fit made inside a
#' function keeps the variables that its call names there, so it can be updated anywhere.
#'
#' @param object,x,formula A fit from [dglmppm()].
#' @param formula. A change to the formula, as for [update.formula()].
#' @param ... For `update()`, arguments of [dglmppm()] to change.
#' @param evaluate Whether to fit, or only return the call.
#' @return A number, a formula, a `family` with its name and link, the `terms`, a data
#'   frame or matrix with the rows of the data, their weights, or a new fit.
#' @example man-roxygen/limit-threads.R
#' @examples
#' fit <- dglmppm(Nile, seed = 1)
#' nobs(fit)
#' head(model.frame(fit))
#' update(fit, . ~ trend(), evaluate = FALSE)
#' family(fit)
#' @example man-roxygen/restore-options.R
#' @name dglmppm-parts
NULL

#' @rdname dglmppm-parts
#' @importFrom stats nobs
#' @export
nobs.dglmppm <- function(object, ...) {
  model <- open_fit(object)$model
  sum(!is.na((model$rows$own %||% model$series)$y))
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
#' @importFrom stats terms
#' @export
terms.dglmppm <- function(x, ...) stats::terms(read_trend(formula.dglmppm(x))$formula)

#' @rdname dglmppm-parts
#' @importFrom stats model.frame
#' @export
model.frame.dglmppm <- function(formula, ...) {
  check_dots_empty(...)
  model <- open_fit(formula)$model
  rows <- model$rows
  frame <- rows$frame %||% data.frame(
    stats::setNames(list(model$series$y), model$response$name),
    model$series$x[, column_kinds(model$design) != "level", drop = FALSE], check.names = FALSE
  )
  rownames(frame) <- unique_names(rows$names)
  structure(
    frame[setdiff(seq_len(nrow(frame)), rows$omitted), , drop = FALSE],
    terms = terms.dglmppm(formula), na.action = rows$omitted
  )
}

#' @rdname dglmppm-parts
#' @importFrom stats model.matrix
#' @export
model.matrix.dglmppm <- function(object, ...) {
  check_dots_empty(...)
  model <- open_fit(object)$model
  x <- model$series$x[model$rows$position %||% seq_along(model$time), , drop = FALSE]
  rownames(x) <- model$rows$names %||% seq_len(nrow(x))
  x[setdiff(seq_len(nrow(x)), model$rows$omitted), , drop = FALSE]
}

#' @rdname dglmppm-parts
#' @importFrom stats weights
#' @export
weights.dglmppm <- function(object, ...) stats::model.weights(model.frame.dglmppm(object))
