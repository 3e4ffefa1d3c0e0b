# Settings for --config. Keys are flags: at the top for every command that has them, or under one command.
var: CU
model: nested.yaml          # paths are relative to this file

variogram:
  lag: 25
  lags: 12
  direction: [[40, -20], [130, 0], [40, 70]]
  angle-tolerance: 20

krige:
  size: [25, 25, 10]
  radius: [150, 100, 40]
  search-angles: [40, -20, 10]
  passes: [1, 2]
  min: [8, 4]
  max: 24
  max-per-hole: 6

report tonnage:
  cutoffs: [0, 0.2, 0.4, 0.6]
  density: 2.9
  grade-unit: percent
