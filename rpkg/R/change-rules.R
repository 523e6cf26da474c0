# A change must be this many times the level's scatter on either side of it.
least_contrast <- 2

is_lasting <- function(changes, path, fit) {
  vapply(seq_len(nrow(changes)), function(i) {
    lower <- changes$lower[i]
    upper <- changes$upper[i]
    known <- any(fit$model$breaks >= lower & fit$model$breaks <= upper)
    # Several breaks in a row may only lead back to where the level was.
    returns <- sum(fit$change_prob[lower:upper]) > 1.5 && isTRUE(
      distance(path$position, lower, upper + 1) <
        3 * sqrt(sum(path$sd[c(lower, upper + 1)]^2))
    )
    known || !(returns || rests_on_one_row(changes, i, path, fit$model))
  }, NA)
}

# Whether a brief stretch beside change i looks like the other side once its
# most extreme observation is set aside.
rests_on_one_row <- function(changes, i, path, model) {
  sides <- adjoining_rows(changes, i, nrow(path$mean))
  anchors <- c(changes$lower[i], changes$upper[i] + 1)
  brief <- lengths(sides) <= max(10, 2 * model$prior$min_length)
  any(vapply(which(brief), function(side) {
    rows <- sides[[side]]
    other <- mean_under(path, model, anchors[3 - side], rows, rows)
    claimed <- mean_under(path, model, anchors[side], rows, rows) - other
    series <- list(y = model$series$y[rows], trials = model$series$trials[rows])
    support <- (observed_mean(series) - other) * claimed
    rest <- setdiff(which(!is.na(support)), which.max(support))
    sum(support[rest]) <= sum(claimed[rest]^2) / 3
  }, NA))
}

# Drops the weakest changes a few at a time, since each one dropped adds to the
# scatter against which its neighbours are judged.
drop_routine <- function(changes, path) {
  while (nrow(changes) > 0) {
    contrast <- change_contrast(changes, path)
    padded <- c(Inf, contrast, Inf)
    inner <- seq_along(contrast)
    weakest <- contrast < least_contrast &
      contrast < padded[inner] & contrast <= padded[inner + 2]
    if (!any(weakest)) break
    changes <- changes[!weakest, ]
  }
  changes
}

change_contrast <- function(changes, path) {
  position <- path$position
  n <- nrow(position)
  inner <- seq_len(nrow(changes))
  # Rows inside an interval belong to neither side.
  stretch <- findInterval(seq_len(n), changes$upper + 1) + 1
  settled <- seq_len(n) <= c(changes$lower, n)[stretch]
  means <- rowsum(position[settled, , drop = FALSE], stretch[settled]) /
    tabulate(stretch[settled])
  squares <- rowSums((position - means[stretch, , drop = FALSE])^2) * settled
  ends <- c(0, changes$index, n)
  from <- pmax(0, pmin(ends[inner], changes$lower - ceiling(path$horizon)))
  to <- pmin(n, pmax(ends[inner + 2], changes$upper + ceiling(path$horizon)))
  total <- function(x) diff(rbind(c(0, cumsum(x))[from + 1], cumsum(x)[to]))[1, ]
  scatter <- sqrt(pmax(total(squares) / total(settled), 1e-300))
  # The first and last stretch are cut short by the data, not by a change.
  share <- c(1, pmin(1, diff(changes$index) / path$horizon), 1)
  shift <- distance(means, inner, inner + 1) * pmin(share[inner], share[inner + 1])
  pmin(shift, distance(position, changes$lower, changes$upper + 1)) / scatter
}
