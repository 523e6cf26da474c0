\dontshow{
old <- options(java.parameters = c(getOption("java.parameters"), "-XX:ActiveProcessorCount=2"))
}
