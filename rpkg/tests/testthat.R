library(testthat)
library(dglmppm)

test_check("dglmppm")
