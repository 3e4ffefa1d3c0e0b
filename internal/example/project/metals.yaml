# The settings of `make metals`: two metals in two domains. Lengths are in metres, grades in percent.

var: [CU, NI]

variogram:
  domain: domain            # a variogram, and so a model, for each domain and metal
  fan: true

blocks:
  solid:                    # a later one overrides an earlier one
    HALO: halo.stl
    LENS: lens.stl
  origin: [512080, 7144980, 160]
  size: [20, 20, 10]
  count: [32, 32, 26]
  sub-blocks: [4, 4, 4]

krige:
  domain: domain            # the contact is a hard boundary
  parent: [20, 20, 10]      # sub-blocks take the estimate of their parent
  origin: [512080, 7144980, 160]
  discretize: [4, 4, 2]
  radius: [90, 70, 20]
  search-angles: [30, 0, 30]
  passes: [1, 2, 3]
  min: [8, 4, 4]
  max: 24
  max-per-hole: 6
  cap-for: ["LENS:CU=3"]
  search-for: ["HALO=--radius 120,90,20"]

calc:
  set: ["CUEQ = CU + 2 * NI"]   # as if nickel paid twice what copper does

report:
  cutoff-on: CUEQ
  cutoffs: [0.15, 1.5]
  by: domain
  totals: true
  density: 3.0
  grade-unit: percent
