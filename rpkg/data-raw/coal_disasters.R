# Run from the package folder.
years <- 1851:1962
coal_disasters <- data.frame(
  year = years,
  disasters = tabulate(floor(boot::coal$date) - years[1] + 1, length(years))
)
save(coal_disasters, file = "data/coal_disasters.rda", version = 2)
