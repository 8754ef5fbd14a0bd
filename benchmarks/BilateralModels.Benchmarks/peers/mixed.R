# Times one glmer fit, and prints its seconds, the coefficients and the standard deviations, the outer first.
suppressMessages(library(lme4))
rows <- read.csv(commandArgs(TRUE)[1])
rows$age <- (rows$age - 60) / 10
nested <- length(unique(rows$month)) > 1
seconds <- system.time(fit <- suppressWarnings(
  if (nested) glmer(y ~ age + iop + treated + (1 | id/eye), rows, binomial)
  else glmer(y ~ age + iop + treated + (1 | id), rows, binomial, nAGQ = 25)))[[3]]
cat("peer glmer", sprintf("%.12g", c(seconds, fixef(fit), rev(getME(fit, "theta")))), "\n")
