local_edition(3)

test_that("the README's example runs and prints what the README shows", {
  lines <- readLines(file.path(root, "README.md"))
  fences <- matrix(grep("^```", lines), 2)
  blocks <- apply(fences, 2, function(at) lines[(at[1] + 1):(at[2] - 1)], simplify = FALSE)
  # The install line needs a checkout and is covered by test-install.R.
  code <- Filter(function(x) !any(grepl("install", x)), blocks[lines[fences[1, ]] == "```r"])
  output <- in_new_r(function(code) {
    grDevices::pdf(NULL)
    utils::capture.output(source(exprs = parse(text = code), print.eval = TRUE))
  }, unlist(code))
  shown <- sub("^#> ?", "", grep("^#>", unlist(code), value = TRUE))
  expect_gt(length(shown), 0)
  expect_identical(setdiff(shown, output), character())
})
