# Raise this when the layout of a fit or an online state changes, and migrate
# older objects in open_stored(). Formats 2 and 3 only add fields, whose absence means
# what it did before; the engine migrates the particles of an online state.
format_version <- 3L

new_stored <- function(class, ...) {
  structure(list(format_version = format_version, ...), class = class)
}

# Every function that reads a fit or a state takes it through here.
open_stored <- function(x, class, name, maker = class) {
  if (!inherits(x, class)) {
    abort("`%s` must come from %s(), but is %s.", name, maker, describe(x))
  }
  if (!is_number(x$format_version)) {
    abort("`%s` is damaged: it has no format version.", name)
  }
  if (x$format_version > format_version) {
    abort(
      "`%s` has format %g, but this dglmppm reads up to %d. Update dglmppm.",
      name, x$format_version, format_version
    )
  }
  model <- x$model %||% x$fit$model
  load_time_class(model$axis$form$like %||% model$time %||% x$changes$time)
  x
}

open_fit <- function(fit) {
  fit <- open_stored(fit, "dglmppm", "fit")
  if (!is.matrix(fit$draws) || !is.raw(fit$partitions) || is.null(fit$model$spec)) {
    abort("`fit` cannot be read: the object is damaged, and has lost its draws or model.")
  }
  fit
}

open_state <- function(state) {
  state <- open_stored(state, "dglmppm_online", "state")
  if (!is.double(state$particles) || length(state$particles) == 0 || !is_number(state$steps)) {
    abort("`state` cannot be read: the object is damaged, and has lost its particles or steps.")
  }
  state
}
