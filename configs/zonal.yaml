# A layered deposit: grades vary more across the beds than along them, at any distance.
nugget: 0.1
structures:
  - type: matern
    sill: 0.6
    smoothness: 0.8
    range: [200, 200, 30]
  - type: spherical         # acts on vertical lags only
    sill: 0.3
    range: [.inf, .inf, 12]
