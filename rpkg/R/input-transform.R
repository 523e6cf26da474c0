# Transformations of the response, and how to undo them.

inverse_functions <- list(
  log = exp, log1p = expm1, log2 = function(x) 2^x, log10 = function(x) 10^x,
  sqrt = function(x) pmax(x, 0)^2, qlogis = stats::plogis, qnorm = stats::pnorm, asinh = sinh,
  asin = function(x) sin(pmax(-pi / 2, pmin(x, pi / 2)))
)

# What the function gains when its argument grows by a factor of e.
log_units <- c(log = 1, log1p = 1, asinh = 1, log2 = 1 / log(2), log10 = 1 / log(10))

# These pick or combine variables, and leave their scale as it is.
plain_functions <- c(
  "$", "[", "[[", "(", "I", ":", "+", "-", "*", "/", "c", "cbind", "rowSums", "as.numeric",
  "as.double", "as.integer", "as.vector", "ts", "window", "pmax", "pmin"
)

# A bare series such as log(x) is fitted as `y`. Returns its expression, if that has a
# transformation, with the values that its constants have now.
bare_transformation <- function(expression, family, env, rows) {
  is_transformed <- any(all.names(expression) %in% names(inverse_functions))
  if (!is_transformed || !families[[family]]$support %in% c("real", "positive")) return(NULL)
  constants <- Filter(is_number, split_names(expression, list(), env, rows)$constants)
  do.call(substitute, list(expression, constants))
}

# The scale of a censored response is that of its first argument.
response_expression <- function(model) {
  model$response$transformed %||% without_surv(model$formula[[2]])
}

without_surv <- function(x) {
  if (is.call(x) && deparse1(x[[1]]) %in% c("Surv", "survival::Surv")) x[[2]] else x
}

# Returns the `original` quantity as an expression, the function to `undo` the response's
# transformation, and its `log_unit` if it is a logarithm. NULL if it cannot be undone.
response_transform <- function(model) {
  constant <- function(x) {
    if (any(all.vars(x) %in% model$response$variables)) return(NULL)
    if (!all(called_functions(x) %in% c(plain_functions, "^", "exp", "log", "sqrt"))) return(NULL)
    value <- tryCatch(eval(x, design_env(model$design)), error = function(e) NULL)
    if (is_number(value)) value
  }
  undo_from <- function(x, is_inside_function) {
    layer <- outer_layer(x, constant)
    if (is.null(layer)) {
      if (!is_original(x, is_inside_function, constant)) return(NULL)
      return(list(original = x, undo = identity, is_transformed = FALSE))
    }
    inner <- undo_from(layer$inner, is_inside_function || isTRUE(layer$is_function))
    if (is.null(inner)) return(NULL)
    unit <- layer$log_unit %||% (layer$stretch * inner$log_unit)
    list(
      original = inner$original, undo = function(x) inner$undo(layer$undo(x)),
      log_unit = if (isTRUE(unit > 0)) unit, is_transformed = TRUE
    )
  }
  undo_from(response_expression(model), FALSE)
}

called_functions <- function(x) setdiff(all.names(x), all.vars(x))

# Inside log() and its kin, any function of the data is the quantity that was transformed.
is_original <- function(x, is_inside_function, constant) {
  called <- called_functions(x)
  if (is_call_to(x, c("/", "*")) && !is.null(constant(x[[2]]) %||% constant(x[[3]]))) return(FALSE)
  all(called %in% plain_functions) ||
    (is_inside_function && !any(called %in% c(names(inverse_functions), "^")))
}

# The outermost step of a transformation: its `inner` expression, how to `undo` it, and by how
# much it `stretch`es if it is linear. NULL if that is no step that can be undone.
outer_layer <- function(x, constant) {
  if (!is.call(x) || length(x) < 2) return(NULL)
  name <- sub("^(base|stats)::", "", deparse1(x[[1]]))
  if (length(x) == 3) return(binary_layer(name, x[[2]], x[[3]], constant))
  if (length(x) > 3) return(NULL)
  if (name %in% c("(", "I", "-")) return(linear_layer(x[[2]], if (name == "-") -1 else 1))
  if (name %in% names(inverse_functions)) {
    list(
      inner = x[[2]], undo = inverse_functions[[name]], is_function = TRUE,
      log_unit = if (name %in% names(log_units)) log_units[[name]]
    )
  }
}

binary_layer <- function(name, left, right, constant) {
  if (!name %in% c("+", "-", "*", "/", "^", "log")) return(NULL)
  value <- constant(right)
  if (is.null(value)) {
    value <- constant(left)
    return(if (!is.null(value)) switch(name,
      "+" = linear_layer(right, 1, value), "-" = linear_layer(right, -1, value),
      "*" = linear_layer(right, value)
    ))
  }
  switch(name,
    "+" = linear_layer(left, 1, value), "-" = linear_layer(left, 1, -value),
    "*" = linear_layer(left, value), "/" = linear_layer(left, 1 / value),
    # Only a power that is not whole shows that its base was not negative.
    "^" = if (value > 0 && value %% 1 != 0) {
      list(inner = left, undo = function(x) pmax(x, 0)^(1 / value), is_function = TRUE)
    },
    log = list(
      inner = left, undo = function(x) value^x, is_function = TRUE, log_unit = 1 / log(value)
    )
  )
}

linear_layer <- function(inner, stretch, shift = 0) {
  if (stretch != 0) list(inner = inner, undo = function(x) (x - shift) / stretch, stretch = stretch)
}

# The transformation that `scale` asks to undo, or NULL if there is none.
transform_to_undo <- function(model, scale) {
  if (scale == "model") return(NULL)
  transform <- response_transform(model)
  if (is.null(transform)) {
    abort(
      "`scale = \"original\"` undoes %s, roots and arithmetic with constants, %s `%s`.",
      paste0(names(inverse_functions), "()", collapse = ", "), "but the response is",
      deparse1(response_expression(model))
    )
  }
  if (transform$is_transformed) transform
}

# The model as results on the original scale name it.
with_original_name <- function(model, transform) {
  is_named <- is.null(model$response$transformed) || is.name(transform$original)
  if (isTRUE(transform$is_transformed) && is_named) model$formula[[2]] <- transform$original
  model
}
