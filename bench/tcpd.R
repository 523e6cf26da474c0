# Real series with marked changes: Rscript bench/tcpd.R FOLDER
# FOLDER holds annotations.json and NAME.json of the Turing Change Point Dataset.
source("bench/common.R")
source("bench/peers.R")
source("bench/tcpd-scores.R")

series <- read_tcpd(commandArgs(TRUE)[1])
standard <- function(y) as.numeric(scale(y))
methods <- list(
  "dglmppm(y)" = function(y) change_points(dglmppm(y, seed = 1))$index,
  "y ~ trend()" = function(y) change_points(dglmppm(y ~ trend(), seed = 1))$index,
  "no change" = function(y) numeric()
)
if (requireNamespace("changepoint", quietly = TRUE)) {
  methods[c("changepoint BinSeg", "changepoint PELT")] <- lapply(
    c("BinSeg", "PELT"), function(method) {
      function(y) changepoint::cpts(changepoint::cpt.mean(standard(y), method = method))
    }
  )
}
if (requireNamespace("bcp", quietly = TRUE)) {
  methods$bcp <- function(y) which(bcp::bcp(standard(y))$posterior.prob > 0.5)
}
if (!is.null(peers$Rbeast)) methods$Rbeast <- function(y) peers$Rbeast(standard(y))

set.seed(1)
for (name in names(methods)) {
  scores <- sapply(series, function(one) {
    found <- suppressMessages(suppressWarnings(methods[[name]](one$y)))
    c(f1 = f1_score(found, one$marks), cover = covering(found, one$marks, length(one$y)))
  })
  targets <- if (startsWith(name, "dglmppm")) c(0.69, 0.62) else c(-Inf, -Inf)
  report(paste("F1:", name), mean(scores["f1", ]), targets[1])
  report(paste("covering:", name), mean(scores["cover", ]), targets[2])
  if (name == "dglmppm(y)") print(round(t(scores), 2))
}
