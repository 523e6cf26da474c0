# These tests need the package installed and its tarball built: `make test` does both.
root <- normalizePath("..")

# Runs a function in a new R process, which has not started Java.
in_new_r <- function(code, ..., env = character(), libpath = .libPaths()) {
  callr::r(
    code, list(...), libpath = libpath, env = c(callr::rcmd_safe_env(), env), timeout = 200
  )
}

# Returns the message of the error of ours that a fit gives after `prepare()`.
refusal_after <- function(prepare, ...) {
  environment(prepare) <- globalenv()
  in_new_r(function(prepare) {
    prepare()
    tryCatch(dglmppm::dglmppm(datasets::Nile), dglmppm_error = conditionMessage)
  }, prepare, ...)
}

nile_change <- function() dglmppm::change_points(dglmppm::dglmppm(datasets::Nile, seed = 1))$time
