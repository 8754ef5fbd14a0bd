# Times the R fits of the bivariate probit model, and prints the median seconds, the coefficients and last the correlation.
suppressMessages({ library(VGAM); library(mets) })
wide <- read.csv(commandArgs(TRUE)[1])
covariates <- setdiff(names(wide), "affected")
wide$left <- as.integer(wide$affected >= 1)
wide$right <- as.integer(wide$affected == 2)
long <- wide[rep(seq_len(nrow(wide)), each = 2), covariates]
long$id <- rep(seq_len(nrow(wide)), each = 2)
long$y <- c(rbind(wide$left, wide$right))

report <- function(name, fit) {
  values <- fit()
  seconds <- replicate(if (nrow(wide) > 10000) 1 else 21, { start <- Sys.time(); fit(); as.numeric(Sys.time() - start, units = "secs") })
  cat("peer", name, sprintf("%.12g", c(median(seconds), values)), "\n")
}

report("VGAM", function() {
  fit <- vglm(reformulate(covariates, "cbind(left, right)"), binom2.rho(exchangeable = TRUE), wide)
  c(coef(fit)[-2], tanh(coef(fit)[2] / 2))
})
report("mets", function() {
  estimates <- coef(biprobit(reformulate(covariates, "y"), data = long, id = "id", messages = 0))
  c(head(estimates, -1), tanh(tail(estimates, 1)))
})
