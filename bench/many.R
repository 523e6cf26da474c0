# A thousand series on so many workers: Rscript bench/many.R [WORKERS]
source("bench/common.R")

set.seed(1)
counts <- data.frame(
  series = rep(1:1000, each = 100), y = rpois(1e5, rep(runif(2000, 3, 20), each = 50))
)
future::plan(future::multisession, workers = as.integer(c(commandArgs(TRUE), 2)[1]))
time <- seconds(many <- suppressMessages(suppressWarnings(
  dglmppm_many(y ~ 1, counts, by = "series", family = poisson(), seed = 1)
)))
report("seconds", time, most = 120)
report("share with 400 effective draws", mean(many$summary$min_ess >= 400))
report("share with R-hat under 1.05", mean(many$summary$max_rhat < 1.05))
