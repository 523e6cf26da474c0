# The scores of van den Burg and Williams (arXiv:2003.06222). `found` holds the
# last index of each old segment, and `marks` one such vector for each annotator.

read_tcpd <- function(folder) {
  marks <- jsonlite::read_json(file.path(folder, "annotations.json"))
  names <- grep("^quality_control", names(marks), value = TRUE, invert = TRUE)
  lapply(stats::setNames(nm = sort(names)), function(name) {
    file <- file.path(folder, paste0(name, ".json"))
    list(
      y = jsonlite::fromJSON(file)$series$raw[[1]],
      marks = lapply(marks[[name]], function(x) as.numeric(unlist(x)))
    )
  })
}

count_matches <- function(marks, found, margin = 5) {
  matches <- 0
  for (mark in sort(marks)) {
    distance <- abs(found - mark)
    if (any(distance <= margin)) {
      found <- found[-which.min(distance)]
      matches <- matches + 1
    }
  }
  matches
}

f1_score <- function(found, marks) {
  found <- unique(c(0, found))
  marks <- lapply(marks, function(x) unique(c(0, x)))
  precision <- count_matches(unique(unlist(marks)), found) / length(found)
  recall <- mean(sapply(marks, function(x) count_matches(x, found) / length(x)))
  2 * precision * recall / (precision + recall)
}

covering <- function(found, marks, n) {
  ends <- sort(unique(c(0, found, n)))
  from <- utils::head(ends, -1)
  to <- ends[-1]
  mean(sapply(marks, function(x) {
    cuts <- sort(unique(c(0, x, n)))
    sum(mapply(function(a, b) {
      shared <- pmax(0, pmin(b, to) - pmax(a, from))
      (b - a) * max(shared / (b - a + to - from - shared))
    }, utils::head(cuts, -1), cuts[-1])) / n
  }))
}
