#' @rdname dglmppm-parts
#' @importFrom stats update
#' @export
update.dglmppm <- function(object, formula., ..., evaluate = TRUE) { # nolint: object_name_linter.
  fit <- open_fit(object)
  call <- fit$call
  changes <- match.call(expand.dots = FALSE)$...
  if (length(changes) > sum(nzchar(names(changes)))) {
    abort("The arguments of `update()` after the formula must be named.")
  }
  scope <- update_scope(fit$locals, changes, parent.frame())
  if (!missing(formula.)) {
    old <- fit$model$formula
    given <- tryCatch(eval(call$formula, scope), error = function(e) old)
    if (!inherits(given, "formula")) old[[2]] <- call$formula
    call$formula <- stats::update.formula(old, formula.)
    environment(call$formula) <- scope
  } else if (is.name(call$formula) && inherits(scope[[deparse1(call$formula)]], "formula")) {
    environment(scope[[deparse1(call$formula)]]) <- scope
  } else if (inherits(call$formula, "formula")) {
    environment(call$formula) <- scope
  }
  call <- as.call(utils::modifyList(as.list(call), as.list(changes)))
  if (evaluate) eval(call, scope) else call
}

# A fit made inside a function outlives the variables that its call names, so it keeps
# their values. Returns the `call` and those `locals`.
remember_call <- function(call, arguments, frame) {
  locals <- list()
  for (name in names(call)[vapply(call, is_passed_on, NA)]) {
    if (name %in% setdiff(names(arguments), "formula")) {
      call[[name]] <- arguments[[name]]
    } else {
      locals[paste0(".", name)] <- list(frame[[name]])
      call[[name]] <- as.name(paste0(".", name))
    }
  }
  if (inherits(frame$formula, "formula")) {
    locals <- c(locals, local_values(frame$formula, environment(frame$formula)))
  }
  locals <- c(locals, local_values(call, arguments$env))
  plain <- function(x) {
    if (inherits(x, "formula")) environment(x) <- globalenv()
    x
  }
  list(as.call(lapply(call, plain)), lapply(locals[!duplicated(names(locals))], plain))
}

# An argument that came through another function's dots appears in a call as ..1.
is_passed_on <- function(x) is.name(x) && grepl("^[.][.]\\d+$", as.character(x))

local_values <- function(expression, env) {
  names <- Filter(function(name) is_local(name, env), unique(all.names(expression)))
  # A missing argument has no value to keep.
  values <- lapply(stats::setNames(nm = names), function(name) {
    tryCatch(list(get(name, env)), error = function(e) NULL)
  })
  lapply(Filter(length, values), `[[`, 1)
}

is_local <- function(name, env) {
  while (!identical(env, topenv(env)) && !identical(env, emptyenv())) {
    if (exists(name, env, inherits = FALSE)) return(TRUE)
    env <- parent.env(env)
  }
  FALSE
}

# The caller's own variables come first, as for lm(), then the fit's, and then global ones.
update_scope <- function(locals, changes, caller) {
  renewed <- Filter(function(name) exists(name, caller), unlist(lapply(changes, all.vars)))
  kept <- Filter(function(name) !is_local(name, caller), setdiff(names(locals), renewed))
  list2env(as.list(locals)[kept], parent = caller)
}
