# Times clm, which ignores the pairing, and prints its seconds, the coefficients and the thresholds. The quickest of three fits counts.
suppressMessages(library(ordinal))
rows <- read.csv(commandArgs(TRUE)[1])
rows$grade <- factor(rows$grade, ordered = TRUE)
formulas <- list(organ = grade ~ age + hba1c + treated, subject = grade ~ age + hba1c + insulin)
for (name in names(formulas)) {
  seconds <- min(sapply(1:3, function(i) system.time(fit <<- suppressWarnings(clm(formulas[[name]], data = rows)))[[3]]))
  cat("peer", name, sprintf("%.12g", c(seconds, fit$beta, fit$alpha)), "\n")
}
