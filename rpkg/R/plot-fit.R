#' Plot a fit
#'
#' `plot()` uses base graphics. With ggplot2 loaded, `autoplot(fit)` and
#' `autoplot(fit, "components")` return those plots as ggplots.
#'
#' @param x A fit from [dglmppm()].
#' @param type `"fit"` shows the data and the level with its band, above the
#'   probability of a break after each step. With a season, covariates or an
#'   offset, the level is the mean over a cycle at typical covariates, and a thin line
#'   shows the whole mean.
#'   Dashed lines mark the changes of [change_points()], shading their intervals,
#'   yellow bands the [episodes()], crosses the [outliers()] and green ticks any [holidays()].
#'   `"components"` shows the level, slope, holidays and covariates' part ([components.dglmppm]),
#'   and each season's last cycle, with its first dashed if that differs. `"coefficients"` shows
#'   each coefficient's path, with a season's harmonics in one panel; `"changes"` the prior and
#'   posterior number of breaks; `"trace"` the chains; and `"checks"` the quantile
#'   [residuals()][states] over time, with their normal Q-Q plot and autocorrelation.
#' @param scale `"original"` undoes a transformation of the response, as in [predict.dglmppm()].
#' @param level The probability of the bands and intervals.
#' @param ... Graphical parameters such as `main`, `xlab`, `ylab`, `xlim`, `ylim`.
#' @return `x`, invisibly.
#' @example man-roxygen/limit-threads.R
#' @examples
#' fit <- dglmppm(Nile, seed = 1)
#' plot(fit, main = "The Nile at Aswan")
#' plot(fit, "changes")
#' @example man-roxygen/restore-options.R
#' @export
plot.dglmppm <- function(x,
                         type = c(
                           "fit", "coefficients", "changes", "trace", "components", "checks"
                         ),
                         level = 0.95, ..., scale = c("model", "original")) {
  fit <- open_fit(x)
  type <- check_choice(type)
  transform <- transform_to_undo(fit$model, check_choice(scale))
  if (!is.null(transform) && type != "fit") abort("`scale` applies only to type = \"fit\".")
  draw <- switch(type,
    fit = function(...) plot_fit(..., transform), coefficients = plot_coefficients,
    changes = plot_counts, trace = plot_traces, components = plot_components, checks = plot_checks
  )
  draw(fit, check_level(level), list(...))
  invisible(x)
}

# What the default plot shows, for base graphics and ggplot2 alike.
plot_data <- function(fit, level, transform = NULL) {
  model <- fit$model
  series <- model$series
  is_plain <- all(column_kinds(model$design) %in% c("level", "slope")) && !model$design$has_offset
  band <- if (is_plain) {
    response <- state_summary(fit, response_level = level)$response
    response[ends_step(series), c("mean", "lower", "upper")]
  } else {
    cbind(level_band(fit, level), whole = step_means(series, fit_parts(fit, level)$response$mean))
  }
  band <- data.frame(time = model$time, band, y = step_means(series, observed_mean(series)))
  band$shape <- point_shapes(series)
  band <- undo_band(band, transform)
  report <- fit_report(fit, level = level)
  outliers <- on_axis(model, undo_outliers(outlier_table(fit, report$outliers), transform))
  # Among the means of several rows, a single one would be far off the scale.
  if (!is.null(series$tied)) outliers$observed <- band$y[outliers$index]
  limits <- plot_range(c(band$y, band$mean), c(band$lower, band$upper))
  band$lower <- pmax(band$lower, limits[1])
  band$upper <- pmin(band$upper, limits[2])
  list(
    band = band, limits = limits, probs = on_axis(model, change_probs(fit)),
    changes = on_axis(model, change_table(fit, report$changes)), outliers = outliers,
    episodes = episode_spans(model, report$episodes),
    labels = axis_labels(with_original_name(model, transform)),
    holidays = model$time[on_holiday(model$design, series)]
  )
}

# Each step's plotting symbol. A censored value points the way that the truth lies, and one
# between limits is an open circle.
point_shapes <- function(series) {
  shapes <- ifelse(series$upper %in% Inf, 2, ifelse(series$y == series$upper, 6, 1))
  shapes <- replace(rep(16, length(series$y)), is_censored(series), shapes[is_censored(series)])
  if (is.null(series$tied)) shapes else as.vector(tapply(shapes, row_steps(series), max))
}

# Replaces a table's labels of times by times that can be drawn.
on_axis <- function(model, table) {
  steps <- c(time = "index", lower_time = "lower", upper_time = "upper")
  for (name in intersect(names(steps), names(table))) {
    table[[name]] <- model$time[table[[steps[name]]]]
  }
  table
}

plot_fit <- function(fit, level, given, transform) {
  shown <- plot_data(fit, level, transform)
  band <- shown$band
  old <- stack_panels(c(2.3, 1), titled = !is.null(given$main))
  on.exit(graphics::par(old))
  open_panel(band$time, shown$limits, given, ylab = shown$labels$y, last = FALSE)
  mark_episodes(shown$episodes)
  mark_changes(shown$changes, shade = FALSE)
  # Many cycles would paint the panel over.
  if (!is.null(band$whole) && nrow(band) <= 400) {
    graphics::lines(band$time, band$whole, col = colours$whole)
  }
  crowded <- nrow(band) > 400
  if (crowded) draw_points(band$time, band$y, band$shape)
  draw_band(band$time, band$lower, band$upper)
  if (!crowded) draw_points(band$time, band$y, band$shape)
  graphics::lines(band$time, band$mean, col = colours$mean, lwd = 2)
  mark_outliers(shown$outliers)
  mark_holidays(shown$holidays)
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
  # Hundreds of lines would hide the data; the lower panel still shows them all.
  if (nrow(changes) <= 60) {
    graphics::abline(v = as.numeric(changes$time), lty = 2, col = colours$marker)
  }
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
