# Makes synthetic samples and targets from a fixed seed, and records what gstat estimates from them.
# Run it in this folder: Rscript record.R
suppressMessages({library(gstat); library(sp)})
set.seed(1965)

places <- function(n) {
  p <- data.frame(x = runif(n, 0, 200), y = runif(n, 0, 200), z = runif(n, 0, 60))
  p$e <- sin(p$x / 50) + p$z / 40  # the external drift
  round(p, 2)
}
samples <- places(60)
samples$a <- round(1 + samples$e / 2 + cos(samples$y / 40) + rnorm(60, sd = 0.3), 3)
samples$b <- round(samples$a / 2 + rnorm(60, sd = 0.2), 3)
samples$b[41:60] <- NA
targets <- places(8)
write.csv(samples, "samples.csv", row.names = FALSE, quote = FALSE, na = "NaN")
write.csv(targets, "targets.csv", row.names = FALSE, quote = FALSE)
coordinates(samples) <- ~x + y + z
coordinates(targets) <- ~x + y + z

nested <- function(nugget, spherical, exponential) {
  vgm(exponential, "Exp", 80, anis = c(120, 20, 335, 0.625, 0.25),
      add.to = vgm(spherical, "Sph", 100, nugget, anis = c(60, 350, 15, 0.75, 0.5)))
}
m <- nested(0.1, 0.4, 0.5)
cells <- expand.grid(x = (1:4 - 2.5) * 5, y = (1:4 - 2.5) * 5, z = (1:2 - 1.5) * 5)  # of a block of 20 by 20 by 10

record <- function(name, result) {  # the first two columns are the estimate and its variance
  rows <- sprintf("%.12g,%.12g", result@data[[1]], result@data[[2]])
  writeLines(c("estimate,variance", rows), paste0(name, ".csv"))
}
estimate <- function(formula, ...) krige(formula, samples, targets, m, debug.level = 0, ...)
record("ordinary_point", estimate(a ~ 1))
record("ordinary_block", estimate(a ~ 1, block = cells))
record("simple", estimate(a ~ 1, beta = 1.5))
record("moving", estimate(a ~ 1, block = cells, nmax = 12, maxdist = 55))
record("linear_drift", estimate(a ~ x + y + z))
record("external_drift", estimate(a ~ e))
record("leave_one_out", krige.cv(a ~ 1, samples, m, verbose = FALSE))
record("leave_one_out_moving", krige.cv(a ~ 1, samples, m, nmax = 12, verbose = FALSE))

both <- gstat(NULL, "a", a ~ 1, samples, model = m)
both <- gstat(both, "b", b ~ 1, samples[!is.na(samples$b), ], model = nested(0.05, 0.2, 0.3))
both <- gstat(both, c("a", "b"), model = nested(0.02, 0.15, 0.25))
record("cokriging", predict(both, targets, debug.level = 0))

# A variogram of each type in the table of docs/conventions.md, with one anisotropy, at the targets' offsets from the
# first sample.
lags <- sweep(coordinates(targets), 2, coordinates(samples)[1, ]) / 4
one <- function(psill, type, range, ...) vgm(psill, type, range, nugget = 0.1, anis = c(60, 350, 335, 0.75, 0.5), ...)
types <- list(spherical = one(0.9, "Sph", 80), exponential = one(0.9, "Exp", 80), gaussian = one(0.9, "Gau", 80),
              matern = one(0.9, "Mat", 80, kappa = 1.3), stable = one(0.9, "Exc", 80, kappa = 1.3),
              hole_effect = one(0.9, "Hol", 80), power = one(0.9 / 80^1.3, "Pow", 1.3))
along <- function(h, model) variogramLine(model, dist_vector = sqrt(sum(h^2)), dir = h / sqrt(sum(h^2)))$gamma
gammas <- sapply(types, function(model) apply(lags, 1, along, model))
write.csv(signif(cbind(lags, gammas), 12), "variograms.csv", row.names = FALSE, quote = FALSE)

# The nodes of a grid that is given by its first centre.
grid <- SpatialGrid(GridTopology(c(x = 110, y = 205, z = 32.5), c(20, 10, 5), c(2, 2, 2)))
write.csv(coordinates(grid), "grid.csv", row.names = FALSE, quote = FALSE)
