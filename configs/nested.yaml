# A nugget and two nested structures that share their axes. Try: geostat model show configs/nested.yaml
nugget: 0.02
structures:
  - type: spherical
    sill: 0.06              # this structure's own part of the total, which is 0.12
    range: [120, 80, 25]    # major, semi-major, minor
    angles: [40, -20, 10]   # azimuth, dip, rake
  - type: exponential
    sill: 0.04
    range: [450, 300, 90]   # where it reaches 95% of its sill
    angles: [40, -20, 10]
