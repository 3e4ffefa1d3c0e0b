# Each key is a flag of geostat without its dashes: `geostat COMMAND --help` explains them.
# A key at the top serves every command that has it. Paths are relative to this file.
# Lengths are in metres, grades in percent.

var: CU                     # the metal to estimate; try NI

composite:
  collar: collar.csv
  survey: survey.csv
  assay: assay.csv
  var: [CU, NI]
  length: 4
  domain: ROCK              # no composite crosses a contact
  dip-down: negative

variogram:
  where: ROCK=ORE
  lag: 7
  lags: 28
  bandwidth: 15             # the lens is thin, so pairs must stay near its plane
  direction:                # azimuth, dip
    - [30, 0]               # along strike
    - [120, -30]            # down dip
    - [300, -60]            # across the lens, nearly down the holes

fit:
  structures: [nugget, exponential]
  fix: ["angles=30,0,30"]   # azimuth, dip and rake of the lens; only the ranges and sills are free

krige:                             # from all the composites: the wall rock closes the lens off
  model: model.yaml
  origin: [512100, 7145000, 170]   # the lowest corner of the grid
  size: [20, 20, 10]
  count: [30, 30, 24]
  discretize: [4, 4, 2]
  radius: [90, 70, 15]             # along strike, down dip, across
  search-angles: [30, 0, 30]
  min: 6
  max: 24
  max-per-hole: 6
  min-holes: 2
  drop-empty: true                 # leave out the blocks that no search fills

report:
  tonnage:
    cutoffs: [0.2, 0.4, 0.6, 0.8, 1.0, 1.2]
    density: 3.0                   # t/m³
    grade-unit: percent
