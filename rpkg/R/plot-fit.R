#' Plot a fit
#'
#' `plot()` uses base graphics. With ggplot2 loaded, `autoplot(fit)` returns the
#' default plot as a ggplot.
#'
#' @param x A fit from [dglmppm()].
#' @param type `"fit"` shows the data and the level with its band, above the
#'   probability of a break after each step. With a season, covariates or an
#'   offset, the level is the mean over a cycle at typical covariates, and a thin line
#'   shows the whole mean.
#'   Dashed lines mark the changes of [change_points()], shading their intervals,
#'   yellow bands the [episodes()], crosses the [outliers()] and green ticks any [holidays()].
#'   `"components"` shows the level, slope, seasons, holidays
#'   and covariates' part ([components.dglmppm]), `"coefficients"` each
#'   coefficient's path, `"changes"` the prior and posterior number of breaks,
#'   and `"trace"` the chains.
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
                         type = c("fit", "coefficients", "changes", "trace", "components"),
                         level = 0.95, ...) {
  fit <- open_fit(x)
  draw <- switch(check_choice(type),
    fit = plot_fit, coefficients = plot_coefficients, changes = plot_counts,
    trace = plot_traces, components = plot_components
  )
  draw(fit, check_level(level), list(...))
  invisible(x)
}

# What the default plot shows, for base graphics and ggplot2 alike.
plot_data <- function(fit, level) {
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
  report <- fit_report(fit, level = level)
  outliers <- on_axis(model, outlier_table(fit, report$outliers))
  # Among the means of several rows, a single one would be far off the scale.
  if (!is.null(series$tied)) outliers$observed <- band$y[outliers$index]
  limits <- plot_range(c(band$y, band$mean), c(band$lower, band$upper))
  band$lower <- pmax(band$lower, limits[1])
  band$upper <- pmin(band$upper, limits[2])
  list(
    band = band, limits = limits, probs = on_axis(model, change_probs(fit)),
    changes = on_axis(model, change_table(fit, report$changes)), outliers = outliers,
    episodes = episode_spans(model, report$episodes),
    labels = axis_labels(model), holidays = model$time[on_holiday(model$design, series)]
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

plot_fit <- function(fit, level, given) {
  shown <- plot_data(fit, level)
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

plot_coefficients <- function(fit, level, given) {
  paths <- on_axis(fit$model, states(fit, level = level))
  terms <- unique(paths$term)
  # A fixed coefficient's path is flat.
  moving <- terms[setdiff(which(column_kinds(fit$model$design) != "holiday"), fit$model$fixed)]
  paths <- split(paths, paths$term)[moving]
  several <- length(unique(grep("^season\\(", fit$model$design$column_terms, value = TRUE))) > 1
  names(paths) <- sub("^season\\(([^:,]*)[^:]*\\)", if (several) "\\1: " else "season ", moving)
  plot_paths(paths, given, axis_labels(fit$model)$x)
}

plot_components <- function(fit, level, given) {
  paths <- on_axis(fit$model, fit_components(fit, level))
  changes <- on_axis(fit$model, change_points(fit, level = level))
  episodes <- episode_spans(fit$model, fit_report(fit, level = level)$episodes)
  paths <- split(paths, factor(paths$component, unique(paths$component)))
  plot_paths(paths, given, axis_labels(fit$model)$x, changes, episodes)
}

# A panel for each named path, all on one page.
plot_paths <- function(paths, given, xlab, changes = NULL, episodes = NULL) {
  columns <- ceiling(sqrt(length(paths) / 6))
  rows <- ceiling(length(paths) / columns)
  old <- stack_panels(rep(1, rows), titled = !is.null(given$main), columns)
  on.exit(graphics::par(old))
  for (i in seq_along(paths)) {
    path <- paths[[i]]
    open_panel(
      path$time, range(path$lower, path$upper, finite = TRUE), given, xlab, names(paths)[i],
      last = i %% rows == 0 || i == length(paths)
    )
    mark_episodes(episodes)
    if (!is.null(changes)) mark_changes(changes, shade = FALSE)
    draw_band(path$time, path$lower, path$upper)
    graphics::abline(h = 0, col = colours$marker, lty = 3)
    wiggles <- sum(diff(sign(diff(path$mean))) != 0, na.rm = TRUE)
    graphics::lines(path$time, path$mean, col = colours$mean, lwd = if (wiggles > 60) 0.7 else 2)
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
