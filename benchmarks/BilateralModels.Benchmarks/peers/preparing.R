# Times data.table on one thread. Prints, for each step, the median seconds, the rows and the sum of one column.
suppressMessages(library(data.table))
setDTthreads(1)
read <- function(name) fread(file.path(commandArgs(TRUE), paste0(name, ".csv")))
visits <- read("visits"); patients <- read("patients"); eyes <- read("eyes"); wide <- read("wide")
named_visits <- read("named-visits"); named_patients <- read("named-patients")
lengthen <- function() melt(wide, measure.vars = list(iop = c("iop_od", "iop_os"), va = c("va_od", "va_os")), variable.name = "eye")
long <- lengthen()

time <- function(step, column) {
  result <- step()
  seconds <- replicate(9, { gc(); start <- Sys.time(); step(); as.numeric(Sys.time() - start, units = "secs") })
  cat(median(seconds), nrow(result), sprintf("%.10g", sum(result[[column]], na.rm = TRUE)), "\n")
}
time(function() patients[visits, on = "id"], "age")
time(function() named_patients[named_visits, on = "id"], "age")
time(function() eyes[visits, on = c("id", "eye")], "length")
time(lengthen, "iop")
time(function() dcast(long, id + month + sex ~ eye, value.var = c("iop", "va")), "iop_2")
