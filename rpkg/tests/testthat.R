# CRAN allows two cores, which Java's own threads must respect too.
options(java.parameters = c("-Xmx512m", "-XX:ActiveProcessorCount=2"))

library(testthat)
library(dglmppm)

test_check("dglmppm")
