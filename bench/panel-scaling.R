# Time and memory of a joint fit as the series grow tenfold: Rscript bench/panel-scaling.R
source("bench/common.R")

peak_megabytes <- function() {
  status <- grep("VmHWM", readLines("/proc/self/status"), value = TRUE)
  as.numeric(gsub("\\D", "", status)) / 1024
}

# A third of the series move by one sd after step 120. Each size gets new workers.
measure <- function(count) {
  set.seed(1)
  data <- expand.grid(t = 1:200, series = seq_len(count))
  data$y <- rnorm(nrow(data), (data$t > 120) * (data$series %% 3 == 0))
  workers <- parallel::makeCluster(2)
  on.exit(parallel::stopCluster(workers))
  future::plan(future::cluster, workers = workers)
  time <- seconds(fits <- suppressWarnings(
    dglmppm_many(y ~ 1, data, "series", time = t, shared = TRUE, keep = "summaries", seed = 1)
  ))
  print(shared_changes(fits))
  c(seconds = time, megabytes = max(unlist(parallel::clusterCall(workers, peak_megabytes))))
}

costs <- cbind(few = measure(100), many = measure(1000))
print(round(costs))
report("time for 1,000 series over that for 100", costs[1, 2] / costs[1, 1], most = 12)
report("  a worker's peak memory likewise", costs[2, 2] / costs[2, 1], most = 12)
