# walk_markovchain.R CHAIN.tra STEPS: prints the seconds that markovchain takes for one trajectory.
suppressMessages(library(markovchain))
arguments <- commandArgs(trailingOnly = TRUE)
entries <- read.table(arguments[1], skip = 1)
size <- max(entries[[1]]) + 1
probabilities <- matrix(0, size, size)
probabilities[cbind(entries[[1]], entries[[2]]) + 1] <- entries[[3]]
chain <- new("markovchain", transitionMatrix = probabilities)

cat(system.time(rmarkovchain(as.numeric(arguments[2]), chain, t0 = "1"))[["elapsed"]])
