# National holidays, by the names of timeDate's functions for their dates.
national_holidays <- list(
  US = c(
    "USNewYearsDay", "USMLKingsBirthday", "USPresidentsDay", "USMemorialDay",
    "USJuneteenthNationalIndependenceDay", "USIndependenceDay", "USLaborDay", "USColumbusDay",
    "USVeteransDay", "USThanksgivingDay", "USChristmasDay"
  ),
  GB = c(
    "NewYearsDay", "GoodFriday", "EasterMonday", "GBEarlyMayBankHoliday", "GBSpringBankHoliday",
    "GBSummerBankHoliday", "ChristmasDay", "BoxingDay"
  ),
  CA = c(
    "NewYearsDay", "GoodFriday", "CAVictoriaDay", "CACanadaDay", "CACivicProvincialHoliday",
    "CALabourDay", "CAThanksgivingDay", "CaRemembranceDay", "ChristmasDay", "BoxingDay"
  ),
  CH = c(
    "NewYearsDay", "CHBerchtoldsDay", "GoodFriday", "EasterMonday", "LaborDay", "CHAscension",
    "PentecostMonday", "CHConfederationDay", "ChristmasDay", "BoxingDay"
  ),
  DE = c(
    "NewYearsDay", "GoodFriday", "EasterMonday", "LaborDay", "DEAscension", "PentecostMonday",
    "DEGermanUnity", "ChristmasDay", "BoxingDay"
  ),
  FR = c(
    "NewYearsDay", "EasterMonday", "LaborDay", "FRFetDeLaVictoire1945", "FRAscension",
    "PentecostMonday", "FRBastilleDay", "FRAssumptionVirginMary", "FRAllSaints", "FRArmisticeDay",
    "ChristmasDay"
  ),
  IT = c(
    "NewYearsDay", "ITEpiphany", "EasterMonday", "ITLiberationDay", "LaborDay",
    "ITAssumptionOfVirginMary", "ITAllSaints", "ITImmaculateConception", "ChristmasDay", "BoxingDay"
  )
)

# Their stock exchanges close on the weekdays that are given off in place of a holiday.
exchange_calendars <- c(US = "holidayNYSE", GB = "holidayLONDON", CA = "holidayTSX")

years_of_holidays <- 30

# timeDate gives a date for earlier years too.
first_kept <- c(USJuneteenthNationalIndependenceDay = "2021-01-01")

country_holidays <- function(country, times) {
  code <- toupper(trimws(country))
  code <- switch(code, UK = "GB", USA = "US", code)
  if (!code %in% names(national_holidays)) {
    abort(
      "`holidays()` knows the countries %s, not %s. For another, give a table of its dates.",
      toString(names(national_holidays)), describe(country)
    )
  }
  check_installed("timeDate", "A country's `holidays()`")
  span <- clock::get_year(.Date(range(wall_seconds(times)) %/% day_seconds))
  dates_of <- function(name) {
    as.Date(format(getExportedValue("timeDate", name)(span[1]:(span[2] + years_of_holidays))))
  }
  events <- do.call(rbind, lapply(national_holidays[[code]], function(name) {
    dates <- dates_of(name)
    dates <- dates[!(dates < as.Date(first_kept[name])) %in% TRUE]
    data.frame(holiday = rep(sub(paste0("^", code), "", name, TRUE), length(dates)), date = dates)
  }))
  if (!code %in% names(exchange_calendars)) return(events)
  closed <- dates_of(exchange_calendars[[code]])
  rbind(events, days_in_lieu(events, closed[!closed %in% events$date]))
}

# Each closed day goes to the holiday on a weekend two days before it, or else the nearest.
days_in_lieu <- function(events, closed) {
  moved <- events[format(events$date, "%u") %in% 6:7, ]
  owner <- rep(NA, length(closed))
  for (lag in c(-1, 1, 2)) {
    found <- match(closed - lag, moved$date)
    owner[!is.na(found)] <- found[!is.na(found)]
  }
  data.frame(holiday = moved$holiday[owner], date = closed)[!is.na(owner), ]
}
