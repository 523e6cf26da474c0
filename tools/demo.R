# Fits the coal series and draws it: Rscript tools/demo.R [PNG]
library(dglmppm)

fit <- dglmppm(disasters ~ 1, coal_disasters, poisson(), time = year, seed = 1)
summary(fit)

file <- c(commandArgs(TRUE), "build/coal.png")[1]
png(file, width = 1200, height = 620, res = 130)
plot(fit)
invisible(dev.off())
cat("\nThe plot is in", file, "\n")
