# How soon Ctrl-C gives R back: Rscript bench/interrupt.R
source("bench/common.R")

for (sampler in c("auto", "gibbs")) {
  session <- callr::r_session$new()
  session$call(function(sampler) {
    dglmppm::dglmppm(stats::rnorm(1e5), iter = 1e6, thin = 1000, sampler = sampler)
  }, list(sampler))
  Sys.sleep(5)
  time <- seconds({
    session$interrupt()
    session$poll_process(60000)
  })
  report(paste("seconds from Ctrl-C to the prompt:", sampler), time, most = 1)
  session$close()
}
