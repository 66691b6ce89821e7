# @package _global_
# Load and resistance factors at the likeliest failure (Nowak and Iatsko)
defaults:
  - /model/bridge
  - /model/traffic
  - /model/space
  - /model/lumped
  - _self_

study: design_point_factors
experiment_name: design_point_factors
space:
  spans: [30 ft, 60 ft, 90 ft, 120 ft, 200 ft]
  spacings: [4 ft, 6 ft, 8 ft, 10 ft, 12 ft]
  positions: [interior]
  girders: [AASHTO-I, AASHTO-II, AASHTO-III, AASHTO-IV, AASHTO-V, AASHTO-VI]

reference_format: current        # the format that the others' capacities are compared with
formats:
  older:                         # the Standard Specifications, with S/5.5 wheel lines a girder
    factors: {dead: 1.3, wearing: 1.3, live: 2.17}
    live_load: hs20
    distribution: standard
    phi:                         # assumed, where below the paper's default of 1
      noncomposite_steel: {moment: 1.0, shear: 1.0}
      composite_steel: {moment: 1.0, shear: 1.0}
      reinforced_concrete: {moment: 0.9, shear: 0.85}
      prestressed_concrete: {moment: 1.0, shear: 0.9}
  current:                       # AASHTO LRFD
    factors: {dead: 1.25, wearing: 1.5, live: 1.75}
    live_load: hl93
    distribution: lrfd
    phi:
      noncomposite_steel: {moment: 1.0, shear: 1.0}
      composite_steel: {moment: 1.0, shear: 1.0}
      reinforced_concrete: {moment: 0.9, shear: 0.9}
      prestressed_concrete: {moment: 1.0, shear: 0.9}
  proposed:                      # their Eq. 20 and Table 3
    factors: {dead: 1.2, wearing: 1.2, live: 1.6}
    live_load: hl93
    distribution: lrfd
    phi:
      noncomposite_steel: {moment: 0.9, shear: 0.9}
      composite_steel: {moment: 0.9, shear: 0.9}
      reinforced_concrete: {moment: 0.8, shear: 0.8}  # assumed: 0.1 below today's, like the others
      prestressed_concrete: {moment: 0.9, shear: 0.8}
