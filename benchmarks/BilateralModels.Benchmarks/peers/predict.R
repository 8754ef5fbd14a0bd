# Times predict.glm with standard errors on a CSV file of eyes, and prints its median seconds, then the first row's rate and error.
eyes <- data.table::fread(commandArgs(TRUE)[1], stringsAsFactors = TRUE, data.table = FALSE)
fit <- glm(y ~ age + sex + hba1c + iop + treated, binomial, eyes, control = list(epsilon = 1e-12))
run <- function() predict(fit, eyes, type = "response", se.fit = TRUE)
first <- run()
cat("peer", "predict.glm", sprintf("%.12g", c(median(replicate(7, system.time(run())[[3]])), first$fit[1], first$se.fit[1])), "\n")
