# A thousand series on one worker and on two: Rscript bench/many.R
source("bench/common.R")

set.seed(1)
counts <- data.frame(
  series = rep(1:1000, each = 100), y = rpois(1e5, rep(runif(2000, 3, 20), each = 50))
)
times <- sapply(2:1, function(workers) {
  cluster <- parallel::makeCluster(workers)
  on.exit(parallel::stopCluster(cluster))
  future::plan(future::cluster, workers = cluster)
  time <- seconds(many <- suppressWarnings(
    dglmppm_many(y ~ 1, counts, by = "series", family = poisson(), seed = 1)
  ))
  future::plan(future::sequential)
  report("share with 400 effective draws", mean(many$summary$min_ess >= 400))
  report("share with R-hat under 1.05", mean(many$summary$max_rhat < 1.05))
  time
})
report("seconds on two workers", times[1], most = 300)
report("one worker over two", times[2] / times[1], 1.6)
