# Learns how a formula turns rows into a design matrix, so that later rows get the same
# columns. `shrunk` says that seasons are shrunk, and so can afford more harmonics,
# and `indexed` that long ones may have indices.
new_design <- function(input, placed, run, shrunk, indexed) {
  trend <- read_trend(input$formula)
  holidays <- read_holidays(trend$formula, placed)
  formula <- holidays$formula
  columns <- input$columns
  terms <- with_context("`formula` cannot be read", stats::delete.response(stats::terms(formula)))
  env <- environment(formula)
  index <- replace(rep(1, input$rows), input$kept, placed$index)
  steps <- series_steps(placed$axis, placed$time)
  special <- list(
    shrunk = shrunk, indexable = if (indexed) indexable_seasons(terms), local_clock = TRUE,
    holidays = holidays$table
  )
  special_env <- terms_env(env, take_steps(steps, index), placed$axis, special)
  frame <- model_frame(terms, columns, special_env, index)
  terms <- attr(frame, "terms")
  check_special_terms(terms, frame, max(steps$place))
  warn_unshifted(terms, columns, env, formula[[2]])
  if (input$is_subset) frame <- frame[input$kept, , drop = FALSE]
  names <- split_names(attr(terms, "variables"), columns, env, input$rows)
  environment(terms) <- topenv(env)
  drop_unused <- !is.null(run)
  design <- list(
    terms = terms, variables = names$per_row,
    constants = c(split_names(formula[[2]], columns, env, input$rows)$constants, names$constants),
    levels = lapply(Filter(is_categorical, frame), function(x) {
      levels(if (drop_unused) factor(x) else as.factor(x))
    }),
    contrasts = factor_contrasts(frame, drop_unused),
    frozen = frozen_variables(terms, names$per_row),
    has_offset = !is.null(attr(terms, "offset")) || !is.null(input$extra$offset),
    damped = trend$damped
  )
  design <- c(design, special)
  check_levels(design, frame)
  x <- design_matrix(design, frame[1, , drop = FALSE])
  check_size(max(nrow(frame), length(placed$time)), ncol(x), run)
  design$contrasts <- attr(x, "contrasts")
  design$columns <- colnames(x)
  labels <- c("(Intercept)", attr(terms, "term.labels"))
  design$column_terms <- labels[attr(x, "assign") + 1]
  list(design = design, frame = frame, steps = steps)
}

# Variables like x[1:30] ignore new data, so later rows cannot be made for them.
frozen_variables <- function(terms, per_row) {
  frozen <- Filter(function(x) {
    !any(all.vars(x) %in% per_row) && !is_call_to(x, special_terms)
  }, as.list(attr(terms, "variables"))[-1])
  vapply(frozen, deparse1, "")
}

is_categorical <- function(x) is.factor(x) || is.character(x)

is_level_only <- function(design) identical(column_kinds(design), "level")

factor_contrasts <- function(frame, drop_unused) {
  contrasts <- lapply(Filter(is.factor, frame), function(x) {
    used <- nlevels(if (drop_unused) factor(x) else x)
    if (used > 1 && used == nlevels(x) && !is.null(attr(x, "contrasts"))) {
      attr(x, "contrasts")
    } else if (used > 1 && is.ordered(x)) {
      getOption("contrasts", c("", "contr.poly"))[[2]]
    }
  })
  contrasts <- contrasts[lengths(contrasts) > 0]
  if (length(contrasts) > 0) contrasts
}

# A column of text misread as a factor could ask for an enormous matrix.
check_levels <- function(design, frame) {
  for (name in names(design$levels)) {
    levels <- design$levels[[name]]
    numeric_text <- grepl("^\\s*-?\\d+([.,]\\d+)+\\s*$", frame[[name]])
    abort_at_row(
      numeric_text & is.character(frame[[name]]), frame[[name]],
      "`%s` must be numeric, or a factor if it names groups, not text", name
    )
    if (length(levels) > limits$coefficients) {
      abort(
        "`%s` has %d levels, but a model may have up to %d coefficients.",
        name, length(levels), limits$coefficients
      )
    }
  }
}

model_frame <- function(terms, columns, env, index) {
  # A variable of the user's may be called `trend` or `season`.
  rm(list = intersect(all.vars(terms), ls(env)), envir = env)
  environment(terms) <- env
  # A data frame of the right height gives a formula with no variables its rows.
  rows <- structure(
    columns[vapply(columns, NROW, 0) == length(index)],
    class = "data.frame", row.names = c(NA, -length(index))
  )
  list2env(columns[setdiff(names(columns), c(names(rows), "", ls(env)))], env)
  frame <- with_context("`formula` cannot be evaluated", {
    stats::model.frame(terms, rows, na.action = stats::na.pass)
  })
  if (ncol(frame) > 0 && NROW(frame[[1]]) != length(index)) {
    abort(
      "`%s` has %d values, but the series has %d rows.",
      names(frame)[1], NROW(frame[[1]]), length(index)
    )
  }
  frame
}

design_matrix <- function(design, frame) {
  for (name in names(design$levels)) {
    levels <- design$levels[[name]]
    values <- factor(as.character(frame[[name]]), levels)
    abort_at_row(
      is.na(values) & !is.na(frame[[name]]), frame[[name]],
      "`%s` must have a level the model has seen (%s)", name, toString(levels, 60)
    )
    frame[[name]] <- if (length(levels) > 1) values else as.numeric(values)
  }
  with_context("`formula` cannot be evaluated", {
    stats::model.matrix(design$terms, frame, contrasts.arg = design$contrasts)
  })
}

design_env <- function(design) {
  list2env(design$constants, parent = environment(design$terms))
}

# Returns the columns that the observed rows can tell apart, with a warning
# about the rest. With more columns than rows the prior has to decide. Seasons
# often share a frequency, and lose its columns in silence. So do holidays, unless they are shrunk
# toward an effect that they share.
identifiable_columns <- function(x, design) {
  kinds <- column_kinds(design)
  if (ncol(x) == 1 && any(x != 0)) return(1L)
  if (kinds[1] == "level") {
    centred <- sweep(x, 2, c(0, colMeans(x)[-1]))
    rounding <- sqrt(colSums(centred^2)) < 1e-13 * sqrt(colSums(x^2))
    x[] <- centred
    x[, rounding] <- 0
  }
  decomposition <- qr(x)
  kept <- if (nrow(x) >= ncol(x)) {
    sort(decomposition$pivot[seq_len(decomposition$rank)])
  } else {
    unname(which(colSums(x^2) > 0))
  }
  if (length(kept) == 0) abort("Every column of the design is zero.")
  is_own <- is_own_holiday(design)
  if (isTRUE(design$shrunk) && any(kinds[kept] == "holiday")) {
    kept <- sort(union(kept, which(is_own)))
  }
  dropped <- setdiff(which(kinds != "season" & !is_own), kept)
  if (length(dropped) > 0) {
    warn(
      "Dropped %s: constant, or aliased with other columns.",
      backticks(colnames(x)[dropped])
    )
  }
  kept
}
