plot_coefficients <- function(fit, level, given) {
  design <- fit$model$design
  kinds <- column_kinds(design)
  paths <- on_axis(fit$model, states(fit, level = level))
  # A fixed coefficient's path is flat.
  moving <- setdiff(which(kinds != "holiday"), fit$model$fixed)
  panels <- ifelse(kinds == "season", design$column_terms, design$columns)[moving]
  panel <- factor(panels[match(paths$term, design$columns[moving])], unique(panels))
  plot_paths(split(paths, panel), given, axis_labels(fit$model)$x)
}

# The components' `paths` in time, and the seasons' `cycles`, for base graphics and ggplot2 alike.
component_plot_data <- function(fit, level) {
  model <- fit$model
  paths <- on_axis(model, fit_components(fit, level))
  paths <- split(paths, factor(paths$component, unique(paths$component)))
  periods <- lapply(first_cycles(model), `[[`, "period")
  is_season <- names(paths) %in% names(periods)
  list(
    paths = paths[!is_season], xlab = axis_labels(model)$x,
    cycles = Map(cycle_path, paths[is_season], periods[names(paths)[is_season]], list(model)),
    changes = on_axis(model, change_points(fit, level = level)),
    episodes = episode_spans(model, fit_report(fit, level = level)$episodes)
  )
}

plot_components <- function(fit, level, given) {
  shown <- component_plot_data(fit, level)
  count <- length(shown$cycles)
  if (count == 0) return(plot_paths(shown$paths, given, shown$xlab, shown$changes, shown$episodes))
  rows <- length(shown$paths)
  old <- stack_panels(rep(1, rows + 1), titled = !is.null(given$main))
  on.exit(graphics::par(old))
  size <- graphics::par("cex")
  # An empty row makes room for the time axis.
  graphics::layout(
    rbind(matrix(c(seq_len(rows), 0), rows + 1, count), rows + seq_len(count)),
    heights = c(rep(1, rows), graphics::lcm(1.6 * size), 1)
  )
  graphics::par(cex = size)
  draw_paths(shown$paths, given, shown$xlab, shown$changes, shown$episodes, rows)
  for (name in names(shown$cycles)) draw_cycle(shown$cycles[[name]], name)
  add_title(given)
}

draw_cycle <- function(cycle, name) {
  last <- cycle$last
  open_panel(
    last$phase, range(last$lower, last$upper, cycle$first$mean, finite = TRUE), list(xaxt = "n"),
    cycle$unit, name
  )
  graphics::axis(1, cycle$ticks, names(cycle$ticks), cex.axis = 0.9, mgp = c(3, 0.7, 0))
  draw_band(last$phase, last$lower, last$upper)
  graphics::abline(h = 0, col = colours$marker, lty = 3)
  graphics::lines(cycle$first$phase, cycle$first$mean, col = colours$change, lty = 2)
  graphics::lines(last$phase, last$mean, col = colours$mean, lwd = if (nrow(last) > 60) 1 else 2)
  if (nrow(cycle$first) > 0) {
    graphics::mtext("last cycle; first dashed", 3, adj = 1, cex = 0.8 * graphics::par("cex"))
  }
}

# A panel for each named path, all on one page.
plot_paths <- function(paths, given, xlab, changes = NULL, episodes = NULL) {
  columns <- ceiling(sqrt(length(paths) / 6))
  rows <- ceiling(length(paths) / columns)
  old <- stack_panels(rep(1, rows), titled = !is.null(given$main), columns)
  on.exit(graphics::par(old))
  draw_paths(paths, given, xlab, changes, episodes, rows)
  add_title(given)
}

# Several terms in one path, as a season's harmonics are, get lines alone.
draw_paths <- function(paths, given, xlab, changes, episodes, rows) {
  for (i in seq_along(paths)) {
    path <- paths[[i]]
    lines <- split(path, path$term %||% "")
    is_one <- length(lines) == 1
    open_panel(
      path$time, range(path[if (is_one) c("lower", "upper") else "mean"], finite = TRUE), given,
      xlab, names(paths)[i], last = i %% rows == 0 || i == length(paths)
    )
    mark_episodes(episodes)
    if (!is.null(changes)) mark_changes(changes, shade = FALSE)
    if (is_one) draw_band(path$time, path$lower, path$upper)
    graphics::abline(h = 0, col = colours$marker, lty = 3)
    wiggles <- sum(diff(sign(diff(path$mean))) != 0, na.rm = TRUE)
    for (line in lines) {
      width <- if (wiggles > 60 || !is_one) 0.7 else 2
      graphics::lines(line$time, line$mean, col = colours$mean, lwd = width)
    }
  }
}

# Facets of one ggplot share a kind of axis, so each panel here has numbers, with labels of its own.
autoplot_components <- function(fit, level) {
  shown <- component_plot_data(fit, level)
  time <- fit$model$time
  axes <- c(
    rep(list(list(ticks = time_ticks(time, range(as.numeric(time))))), length(shown$paths)),
    shown$cycles
  )
  tables <- c(
    lapply(shown$paths, function(path) cbind(path, phase = as.numeric(path$time))),
    lapply(shown$cycles, `[[`, "last")
  )
  panels <- names(tables)
  # Panel i takes up the stretch from 2 i to 2 i + 1.
  place <- function(x, i) 2 * i + (x - min(tables[[i]]$phase)) / diff(range(tables[[i]]$phase))
  stack <- function(tables, offset = 0) {
    do.call(rbind, Map(function(table, i) {
      in_panel(cbind(x = place(table$phase, i), table[c("mean", "lower", "upper")]), panels, i)
    }, unname(tables), offset + seq_along(tables)))
  }
  ticks <- unlist(Map(function(axis, i) place(axis$ticks, i), unname(axes), seq_along(axes)))
  ticks <- ticks[ticks %% 2 <= 1.05 | ticks %% 2 >= 1.95]
  changes <- do.call(rbind, lapply(seq_along(shown$paths), function(i) {
    in_panel(data.frame(x = place(as.numeric(shown$changes$time), i)), panels, i)
  }))
  firsts <- stack(lapply(shown$cycles, `[[`, "first"), length(shown$paths))
  first_lines <- if (NROW(firsts) > 0) {
    ggplot2::geom_line(data = firsts, colour = colours$change, linetype = 2)
  }
  ggplot2::ggplot(stack(tables), mapping(x = "x", y = "mean")) +
    ggplot2::geom_ribbon(
      mapping(ymin = "lower", ymax = "upper"), fill = colours$band, na.rm = TRUE
    ) +
    ggplot2::geom_vline(mapping(xintercept = "x"), changes, linetype = 2, colour = colours$marker) +
    first_lines +
    ggplot2::geom_line(colour = colours$mean, na.rm = TRUE) +
    ggplot2::facet_wrap("panel", ncol = 1, scales = "free", strip.position = "left") +
    ggplot2::scale_x_continuous(NULL, unname(ticks), NULL, labels = names(ticks)) +
    ggplot2::labs(y = NULL) +
    ggplot2::theme_minimal() +
    ggplot2::theme(strip.placement = "outside")
}
