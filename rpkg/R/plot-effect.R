# The three panels of an effect, for base graphics and ggplot2 alike.
effect_panels <- function(effect, history) {
  table <- augment_effect(effect)
  table$time <- effect$time
  model <- effect$fit$model
  values <- effect_values(effect)
  past <- utils::tail(data.frame(time = model$time, y = values$before), history)
  means <- state_summary(effect$fit)$response$mean * (model$series$trials %||% 1)
  fit <- data.frame(time = model$time, y = drop(values$totals(model$series, means)))
  steps <- length(model$time) + seq_len(effect$rollout %||% 0)
  labels <- effect_label(effect)
  bands <- lapply(c(".counterfactual", ".effect", ".cumulative"), function(name) {
    columns <- table[c("time", paste0(name, c("", "_lower", "_upper")))]
    stats::setNames(columns, c("time", "median", "lower", "upper"))
  })
  list(
    observed = rbind(past, data.frame(time = table$time, y = table$observed)),
    bands = stats::setNames(bands, c(labels$y, "effect", "running total")),
    fit = utils::tail(fit, history),
    rollout = episode_spans(
      list(time = c(model$time, effect$time)),
      list(first = utils::head(steps, 1), last = utils::tail(steps, 1))
    ),
    date = model$time[length(model$time)], xlab = labels$x
  )
}

default_history <- function(effect) max(50, 3 * length(effect$time))

#' @rdname dglmppm_effect
#' @export
plot.dglmppm_effect <- function(x, history = NULL, ...) {
  effect <- open_effect(x)
  shown <- effect_panels(effect, check_whole(history %||% default_history(effect), 0))
  given <- list(...)
  old <- stack_panels(c(1.6, 1, 1), titled = !is.null(given$main))
  on.exit(graphics::par(old))
  for (i in 1:3) {
    band <- shown$bands[[i]]
    values <- c(band$median, if (i == 1) c(shown$observed$y, shown$fit$y) else 0)
    limits <- range(values, band$lower, band$upper, finite = TRUE)
    if (i == 1) limits[2] <- limits[2] + 0.12 * diff(limits)
    open_panel(shown$observed$time, limits, given, shown$xlab, names(shown$bands)[i], i == 3)
    given[c("ylim", "ylab", "log")] <- NULL
    mark_episodes(shown$rollout, colours$rollout)
    draw_band(band$time, band$lower, band$upper)
    graphics::abline(v = as.numeric(shown$date), h = if (i > 1) 0, lty = 2, col = colours$marker)
    graphics::lines(
      band$time, band$median, type = if (nrow(band) > 1) "l" else "p", col = colours$mean, lwd = 2
    )
    if (i == 1) {
      graphics::lines(shown$fit$time, shown$fit$y, col = colours$mean, lwd = 2)
      graphics::lines(shown$observed$time, shown$observed$y, col = colours$data)
      draw_points(shown$observed$time, shown$observed$y)
      graphics::legend(
        "topleft", c("observed", "fitted, then without the intervention"), lwd = 1:2,
        bty = "n", col = c(colours$data, colours$mean), horiz = TRUE, cex = 0.9
      )
    }
  }
  add_title(given)
  invisible(x)
}

#' @rawNamespace S3method(ggplot2::autoplot, dglmppm_effect, autoplot_effect)
autoplot_effect <- function(object, history = NULL, ...) {
  check_dots_empty(...)
  effect <- open_effect(object)
  shown <- effect_panels(effect, check_whole(history %||% default_history(effect), 0))
  panels <- make.unique(names(shown$bands))
  bands <- do.call(rbind, Map(in_panel, unname(shown$bands), list(panels), 1:3))
  zeros <- data.frame(zero = 0, panel = factor(panels[2:3], panels))
  plot <- ggplot2::ggplot(bands, mapping(x = "time")) +
    ggplot2::geom_rect(
      mapping(xmin = "start", xmax = "end"), shown$rollout, ymin = -Inf, ymax = Inf,
      fill = colours$rollout, inherit.aes = FALSE
    ) +
    ggplot2::geom_ribbon(
      mapping(ymin = "lower", ymax = "upper"), fill = colours$band, na.rm = TRUE
    ) +
    ggplot2::geom_vline(xintercept = shown$date, linetype = 2, colour = colours$marker) +
    ggplot2::geom_hline(
      mapping(yintercept = "zero"), zeros, linetype = 2, colour = colours$marker
    ) +
    ggplot2::geom_line(mapping(y = "median"), colour = colours$mean, na.rm = TRUE) +
    ggplot2::geom_line(
      mapping(y = "y"), in_panel(shown$fit, panels, 1), colour = colours$mean, na.rm = TRUE
    ) +
    ggplot2::geom_line(
      mapping(y = "y"), in_panel(shown$observed, panels, 1), colour = colours$data, na.rm = TRUE
    )
  stack_facets(plot, shown$xlab) + dated_scale(shown$observed$time)
}
