# The Babbitt copper and nickel deposit, Duluth Complex, Minnesota, for the Makefile that `geostat init` writes:
# copy this file into the folder of the data, then
#   make -C DIR CONFIG=/path/to/the/copy
# Data: Natural Resources Research Institute, report TR-2003-21, by way of the PyGSLIB tutorial; not in this repository.
# Lengths are in feet, grades in percent. The cap, the density, the cut-off and the rules of the classes are
# illustrations: the result is no statement of Babbitt's resources.

var: CU
solid: orebody.stl

radius: [1200, 1200, 300]
passes: [1, 2, 4]
min: [8, 6, 4]
max: 40
max-per-hole: 5
min-holes: 3

composite:
  collar: collar.csv
  survey: survey.csv
  assay: assay.csv
  var: [CU, NI]
  cap: [5, none]
  length: 20
  dip-down: positive

stats:
  decluster: 400

variogram:
  fan: true

krige:
  origin: [2289000, 415000, -700]
  size: [200, 200, 40]
  count: [72, 47, 60]
  discretize: [4, 4, 2]

validate:
  leave-out: hole

classify:
  rule:
    - "Measured: pass<=1, slope>=0.8, spacing<=300"
    - "Indicated: pass<=1, slope>=0.5, spacing<=500"
    - "Inferred: spacing<=1000"

report:
  cutoffs: [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8]
  density: 2.9
  length-unit: ft
  grade-unit: percent
  audit:
    title: "Babbitt: an illustrative re-estimate"
    cutoff: 0.3
