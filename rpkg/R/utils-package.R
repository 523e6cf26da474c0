#' @description
#' Start with [dglmppm()], read the fit with [change_points()], `summary()` and
#' `plot()`, and look ahead with [predict.dglmppm()].
#'
#' @section Conditions:
#' Errors have class `dglmppm_error`, warnings `dglmppm_warning` and messages
#' `dglmppm_message`. Warnings about convergence and overdispersion also have
#' the classes `dglmppm_convergence` and `dglmppm_overdispersion`.
#'
#' @section Java:
#' Java 17 or later starts on first use, with a heap of 1 GB and no other option of ours. For
#' another size, set `options(java.parameters = "-Xmx2g")` before that. Before rJava 1.0-13,
#' loading rJava first sets that option to 512 MB. Java does not survive a
#' fork, so use socket workers instead of `parallel::mclapply()`.
#' @return The fitting functions return plain R data, and the others data frames.
#' @keywords internal
#' @aliases dglmppm-package NULL
"_PACKAGE"

#' British coal-mining disasters, 1851 to 1962
#'
#' Yearly counts of the 191 explosions that killed ten or more people.
#'
#' @format A data frame of 112 rows, with columns `year` and `disasters`.
#' @return The data frame.
#' @source Counted from the dates in [boot::coal], which come from Jarrett,
#'   R. G. (1979), A note on the intervals between coal-mining disasters,
#'   *Biometrika* 66, 191-193.
#' @examples
#' plot(coal_disasters, type = "h")
"coal_disasters"
