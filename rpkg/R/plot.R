#' Plot a fit
#'
#' `plot()` uses base graphics. With ggplot2 loaded, `autoplot(fit)` returns the
#' default plot as a ggplot.
#'
#' @param x A fit from [dglmppm()].
#' @param type `"fit"` shows the data and the smoothed mean with its band, above
#'   the probability of a break after each step. Dashed lines mark the changes of
#'   [change_points()], and shading their intervals. `"coefficients"` shows each
#'   coefficient's path, `"changes"` the prior and posterior number of breaks,
#'   and `"trace"` the chains.
#' @param level The probability of the bands and intervals.
#' @param ... Graphical parameters such as `main`, `xlab`, `ylab`, `xlim`, `ylim`.
#' @return `x`, invisibly.
#' @examples
#' fit <- dglmppm(Nile, seed = 1)
#' plot(fit, main = "The Nile at Aswan")
#' plot(fit, "changes")
#' @export
plot.dglmppm <- function(x, type = c("fit", "coefficients", "changes", "trace"),
                         level = 0.95, ...) {
  fit <- open_fit(x)
  draw <- switch(check_choice(type),
    fit = plot_fit, coefficients = plot_coefficients, changes = plot_counts,
    trace = plot_traces
  )
  draw(fit, check_level(level), list(...))
  invisible(x)
}

# What the default plot shows, for base graphics and ggplot2 alike.
plot_data <- function(fit, level) {
  band <- fitted.dglmppm(fit, interval = TRUE, level = level)
  band$y <- observed_mean(fit$model$series)
  limits <- plot_range(c(band$y, band$mean), c(band$lower, band$upper))
  band$lower <- pmax(band$lower, limits[1])
  band$upper <- pmin(band$upper, limits[2])
  list(
    band = band, limits = limits, probs = change_probs(fit),
    changes = change_points(fit, level = level), labels = axis_labels(fit$model)
  )
}

plot_fit <- function(fit, level, given) {
  shown <- plot_data(fit, level)
  band <- shown$band
  old <- stack_panels(c(2.3, 1), titled = !is.null(given$main))
  on.exit(graphics::par(old))
  open_panel(band$time, shown$limits, given, ylab = shown$labels$y, last = FALSE)
  mark_changes(shown$changes, shade = FALSE)
  draw_band(band$time, band$lower, band$upper)
  draw_points(band$time, band$y)
  graphics::lines(band$time, band$mean, col = colours$mean, lwd = 2)
  top <- min(1, max(0.1, 1.1 * shown$probs$prob))
  given[c("ylim", "ylab", "log")] <- NULL
  open_panel(band$time, c(0, top), given, shown$labels$x, "P(break)", yaxs = "i")
  mark_changes(shown$changes, shade = TRUE)
  graphics::lines(
    shown$probs$time, shown$probs$prob, type = "h", col = colours$change,
    lwd = max(1, min(4, 300 / nrow(band))), lend = "butt"
  )
  add_title(given)
}

mark_changes <- function(changes, shade) {
  if (shade && nrow(changes) > 0) {
    graphics::rect(
      changes$lower_time, 0, changes$upper_time, 1, col = colours$interval,
      border = NA
    )
  }
  graphics::abline(v = as.numeric(changes$time), lty = 2, col = colours$marker)
}

plot_coefficients <- function(fit, level, given) {
  paths <- states(fit, level = level)
  terms <- unique(paths$term)
  # A fixed coefficient's path is flat, and a tall stack is unreadable.
  moving <- terms[setdiff(seq_along(terms), fit$model$fixed)]
  pages <- split(moving, (seq_along(moving) - 1) %/% 6)
  old <- stack_panels(rep(1, length(pages[[1]])), titled = !is.null(given$main))
  on.exit(graphics::par(old))
  for (term in moving) {
    path <- paths[paths$term == term, ]
    last <- term %in% vapply(pages, utils::tail, "", 1)
    open_panel(
      path$time, range(path$lower, path$upper), given, axis_labels(fit$model)$x,
      sub("^season\\([^:]*\\)", "season ", term), last
    )
    draw_band(path$time, path$lower, path$upper)
    graphics::abline(h = 0, col = colours$marker, lty = 3)
    graphics::lines(path$time, path$mean, col = colours$mean, lwd = 2)
  }
  add_title(given)
}

plot_counts <- function(fit, level, given) {
  counts <- count_distributions(fit)
  seen <- range(which(counts$posterior > 0))
  shown <- max(1, seen[1] - 3):min(length(counts$prior), seen[2] + 2)
  heights <- lapply(counts, `[`, shown)
  open_panel(
    range(shown) + c(-1.5, -0.5), c(0, 1.15 * max(unlist(heights))), given,
    "number of breaks", "probability", alone = TRUE, yaxs = "i"
  )
  graphics::rect(
    shown - 1.4, 0, shown - 0.6, heights$posterior, col = colours$mean, border = NA
  )
  graphics::lines(
    shown - 1, heights$prior, type = "o", pch = 16, cex = 0.7, col = colours$change
  )
  graphics::legend(
    "topright", c("posterior", "prior"), pch = c(15, 16), bty = "n",
    col = c(colours$mean, colours$change), horiz = TRUE
  )
}

plot_traces <- function(fit, level, given) {
  draws <- parameter_draws(fit)
  chains <- fit$settings$chains
  old <- stack_panels(rep(1, ncol(draws)), titled = !is.null(given$main))
  on.exit(graphics::par(old))
  for (name in colnames(draws)) {
    values <- matrix(draws[, name], ncol = chains)
    open_panel(
      seq_len(nrow(values)), range(values), given, "draw", name,
      last = name == colnames(draws)[ncol(draws)]
    )
    graphics::matlines(
      values, lty = 1, col = grDevices::hcl.colors(chains, "Dark 3", alpha = 0.6)
    )
  }
  add_title(given)
}
