# Times geepack on visits, or svyglm on a survey, and prints the median seconds, the estimates and their standard errors.
rows <- read.csv(commandArgs(TRUE)[1])
report <- function(name, fit) {
  values <- fit()
  cat("peer", name, sprintf("%.12g", c(median(replicate(5, system.time(fit())[[3]])), values)), "\n")
}

if ("month" %in% names(rows)) {
  rows <- rows[order(rows$id, rows$eye, rows$month), ]
  for (corstr in c("independence", "exchangeable")) report(corstr, function() {
    fit <- geepack::geeglm(y ~ age + month + treated, binomial, rows, id = id, corstr = corstr)
    c(coef(fit), sqrt(diag(fit$geese$vbeta)))
  })
} else {
  design <- survey::svydesign(~psu, strata = ~stratum, weights = ~weight, data = rows, nest = TRUE)
  report("svyglm", function() {
    fit <- survey::svyglm(y ~ age + iop + treated, design, family = quasibinomial, control = list(epsilon = 1e-10))
    c(coef(fit), survey::SE(fit))
  })
}
