# Labels made of a year and a part of it. A form's `template` is the first label with
# its fields taken out, so that other times can be written in the same way.
year_field <- "(?<year>\\d{4})"
part_field <- "(?<part>\\d\\d?)"
gap_field <- "[-/., _:]*"
dash_field <- " ?[-/_\\p{Pd}] ?"
year_prefix <- "(?:FY|AY|SY)[- ]?"
financial_year <- paste0(
  "(?:", year_prefix, ")?", year_field, "(?:", dash_field, "(?<following>\\d\\d|\\d{4}))?"
)

# Labels that do not say what their part is.
bare_patterns <- c(
  dated = paste0(year_field, "[-/., ]*", part_field), paste0(year_field, "_", part_field),
  paste0(part_field, "[-/., _]+", year_field)
)

# Returns the `year`, `part` and `form` by the first pattern that fits every label, or NULL.
split_labels <- function(labels, patterns) {
  text <- label_text(labels)
  fits <- function(pattern, text) all(grepl(pattern, text, perl = TRUE))
  patterns[] <- sprintf("(?i)^%s$", patterns)
  index <- if (!is.null(text)) Position(function(x) fits(x, text[1]) && fits(x, text), patterns)
  if (is.null(index) || is.na(index)) return(NULL)
  match <- regexpr(patterns[index], text, perl = TRUE)
  starts <- attr(match, "capture.start")
  ends <- starts + attr(match, "capture.length") - 1
  names <- colnames(starts)[starts[1, ] > 0]
  fields <- lapply(stats::setNames(nm = names), function(x) substring(text, starts[, x], ends[, x]))
  template <- text[1]
  for (name in names[order(-starts[1, names])]) {
    template <- paste0(
      substring(template, 1, starts[1, name] - 1), "{", name, "}",
      substring(template, ends[1, name] + 1)
    )
  }
  is_dated <- identical(names(patterns)[index], "dated") && !is.double(attr(text, "decimals"))
  form <- list(template = template, dated = is_dated, type = typeof(labels))
  read_fields(fields, form, labels)
}

read_fields <- function(fields, form, labels) {
  year <- as.numeric(fields$year)
  part <- as.numeric(fields$part)
  if (!is.null(fields$name)) {
    part <- match(toupper(substr(fields$name, 1, 3)), toupper(month.abb))
    names <- if (all(nchar(fields$name) <= 4)) month.abb else month.name
    cased <- Find(function(case) all(fields$name == case(fields$name)), c(toupper, tolower))
    form$names <- (cased %||% identity)(names)
  }
  if (!is.null(fields$following)) {
    form$digits <- nchar(fields$following[1])
    follows <- as.numeric(fields$following) == (year + 1) %% 10^nchar(fields$following)
    abort_at_row(!follows %in% TRUE, labels, "`time` must name two years in a row")
  }
  form$width <- min(2, nchar(fields$part))
  list(year = year, part = part, form = form)
}

# Numbers like 202105, 20212 and 2021.05 may be labels too.
label_text <- function(labels) {
  if (is.character(labels)) return(labels)
  if (!is.numeric(labels) || is.object(labels) || anyNA(labels)) return(NULL)
  for (scale in c(100, 10)) {
    if (all(labels >= 1800 * scale & labels < 2201 * scale & labels == round(labels))) {
      return(sprintf("%.0f", labels))
    }
  }
  if (any(labels < 1800 | labels >= 2201) || all(labels == round(labels))) return(NULL)
  decimals <- Find(function(digits) all(abs(labels - round(labels, digits)) < 1e-9), c(1, 2))
  if (!is.null(decimals)) structure(sprintf("%.*f", decimals, labels), decimals = decimals)
}

join_labels <- function(form, year, part = NULL) {
  fields <- list(
    year = sprintf("%.0f", year), part = sprintf("%0*.0f", form$width, part),
    name = form$names[part],
    following = sprintf("%0*.0f", form$digits %||% 4, (year + 1) %% 10^(form$digits %||% 4))
  )
  pieces <- strsplit(form$template, "[{}]")[[1]]
  is_field <- seq_along(pieces) %% 2 == 0
  text <- do.call(paste0, replace(as.list(pieces), is_field, fields[pieces[is_field]]))
  as.vector(text[seq_along(year)], form$type)
}

check_parts <- function(found, labels, most, name) {
  abort_at_row(found$part < 1 | found$part > most, labels, "`time` must have a valid %s", name)
}
