# Times Firth's logistic regression of the organs as if they were independent, and prints its seconds and coefficients.
suppressMessages(library(brglm2))
rows <- read.csv(commandArgs(TRUE)[1])
fit <- function() glm(y ~ age + iop + treated, binomial, rows, method = "brglmFit", type = "AS_mean")
estimates <- coef(fit())
repeats <- if (nrow(rows) < 5000) 10 else 1
seconds <- median(replicate(5, system.time(for (i in 1:repeats) fit())[[3]])) / repeats
cat("peer brglm2", sprintf("%.12g", c(seconds, estimates)), "\n")
