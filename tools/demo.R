# Runs the README's example and draws it: Rscript tools/demo.R [PNG]
file <- c(commandArgs(TRUE), "build/orders.png")[1]
lines <- readLines("README.md")
fences <- grep("^```", lines)

png(file, width = 1200, height = 620, res = 130)
source(exprs = parse(text = lines[(fences[1] + 1):(fences[2] - 1)]), echo = TRUE)
invisible(dev.off())
cat("\nThe plot is in", file, "\n")
