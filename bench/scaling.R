# Time and memory as a series grows tenfold: Rscript bench/scaling.R [LENGTHS]
# SERIES="one break" or SERIES="every 100" in the environment runs that kind alone.
source("bench/common.R")

# Runs in a new process with a heap of 1 GB, so that peak memory is its own.
measure <- function(n, every) {
  options(java.parameters = "-Xmx1g")
  library(dglmppm)
  set.seed(1)
  truth <- seq(every, n - 1, by = every)
  y <- rpois(n, rep(c(5, 15), each = every, length.out = n))
  dglmppm(y[1:500], family = poisson())
  time <- system.time({
    fit <- dglmppm(y, family = poisson(), cores = 2)
    found <- change_points(fit)$index
  })
  peak <- grep("VmHWM", readLines("/proc/self/status"), value = TRUE)
  c(
    seconds = time[["elapsed"]], memory = as.numeric(gsub("\\D", "", peak)) / 1024,
    iter = fit$settings$iter, size = object.size(fit) / 2^20,
    unlist(generics::glance(fit)[c("max_rhat", "min_ess")]),
    located = mean(sapply(truth, function(site) any(abs(found - site) <= 2))),
    extra = length(found) - length(truth)
  )
}

lengths <- if (length(commandArgs(TRUE)) > 0) as.numeric(commandArgs(TRUE)) else c(1e5, 1e6)
kinds <- c("every 100", "one break")
for (kind in kinds[grepl(Sys.getenv("SERIES"), kinds)]) {
  runs <- lapply(lengths, function(n) {
    run <- callr::r(measure, list(n, if (kind == "one break") n / 2 else 100))
    label <- sprintf("%s, n = %d: ", kind, n)
    report(paste0(label, "seconds"), run[["seconds"]], most = if (n <= 1e5) 45 else 480)
    report("  iterations of each chain", run[["iter"]])
    report("  largest R-hat", run[["max_rhat"]], most = 1.05)
    report("  least effective size", run[["min_ess"]], 400)
    report("  share located within 2 steps", run[["located"]], 0.98)
    report("  reported less true changes", run[["extra"]])
    report("  peak MB of the process", run[["memory"]])
    report("  MB of the fit", run[["size"]])
    run
  })
  for (what in if (length(runs) > 1) c("seconds", "memory", "size")) {
    ratio <- runs[[2]][[what]] / runs[[1]][[what]]
    report(paste0(kind, ", tenfold length: ratio of ", what), ratio, most = 12)
  }
}
