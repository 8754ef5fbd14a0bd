# Times the R peers on one CSV file. Reshaping the data is not timed, and each fit includes its standard errors.
suppressMessages({ library(geepack); library(gee); library(VGAM); library(mets) })

wide <- read.csv(commandArgs(TRUE)[1])
covariates <- setdiff(names(wide), "affected")
wide$left <- as.integer(wide$affected >= 1)
wide$right <- as.integer(wide$affected == 2)
long <- wide[rep(seq_len(nrow(wide)), each = 2), covariates]
long$id <- rep(seq_len(nrow(wide)), each = 2)
long$y <- c(rbind(wide$left, wide$right))
by_organ <- reformulate(covariates, "y")
design <- unname(model.matrix(by_organ, long))
family <- binomial()

report <- function(name, fit) {
  sink(nullfile())
  # R is several times slower until its heap has settled, so each peer is warmed for three seconds.
  warming <- Sys.time()
  repeat { values <- fit(); if (as.numeric(Sys.time() - warming, units = "secs") > 3) break }
  rounds <- if (nrow(wide) > 10000) 3 else 101
  seconds <- replicate(rounds, { start <- Sys.time(); fit(); as.numeric(Sys.time() - start, units = "secs") })
  sink()
  cat("peer", name, sprintf("%.12g", c(median(seconds), values)), "\n")
}

report("geepack", function() {
  fit <- geeglm(by_organ, binomial, long, id = id, corstr = "exchangeable")
  c(coef(fit), sqrt(diag(fit$geese$vbeta)))
})
report("gee", function() {
  fit <- suppressMessages(gee(by_organ, id, long, family = binomial, corstr = "exchangeable"))
  c(coef(fit), sqrt(diag(fit$robust.variance)))
})
report("VGAM", function() {
  fit <- vglm(reformulate(covariates, "cbind(left, right)"), binom2.or(exchangeable = TRUE), wide)
  c(coef(fit)[-2], sqrt(diag(vcov(fit)))[-2])
})
# Two stages: the margins as if independent, and then the log odds ratio between the organs, which is reported last.
report("mets", function() {
  margins <- glm(by_organ, binomial, long)
  fit <- binomial.twostage(margins, data = long, clusters = long$id, model = "plackett", var.link = 1)
  c(coef(margins), sqrt(diag(vcov(margins))), fit$theta)
})
report("glm.fit", function() {
  fit <- glm.fit(design, long$y, family = family)
  c(fit$coefficients, sqrt(diag(chol2inv(fit$R))))
})
