# @package _global_
# What a case leaves unsaid, and its nominal loads. Tables are those of the CFRP-tendon thesis.
# Every size carries its unit, so that units=si does not change it.
defaults:
  - /model/design_load
  - _self_

code: aashto                   # the only design code that ships

bridge:
  position: interior
  tendon: cfcc_15.2
  deck_thickness: 8 in
  deck_strength: 4 ksi
  girder_strength: 8 ksi
  haunch: 0 in
  overhang: 3 ft
  barrier_width: 1 ft          # assumed; the rest of the overhang is roadway (d_e)
  barrier_load: 0 kip/ft       # this girder's share
  overlay_thickness: 3.5 in
  prestress: null              # the effective stress, or that over the strength; by default the tendon material's
  girders: null                # how many there are; the rigid-section check of an exterior girder needs it
  modular_ratio: null          # the girder's E over the deck's; by default the root of their f'c ratio
  moment_distribution: null    # lanes per girder, in place of the code's formulas
  shear_distribution: null
  skew: null                   # degrees
  noncomposite_load: null      # a further line load on the bare girder
  transfer_strength: null      # f'ci; by default release_strength × f'c
  humidity: null               # per cent
  jacking: null                # stress over strength
  stirrup_area: null           # all legs of one
  stirrup_spacing: null        # one spacing; or zones, as "6@10; 12@35"
  girder_modulus: null         # Ec at f'c; by default from elastic_modulus
  concrete_weight: null        # the density of the girder's concrete, for Ec and λ; by default that of the loads

loads:
  concrete_weight: 150 pcf
  overlay_weight: 140 pcf
  exterior_rule: aashto        # aashto, multilane or txdot
  live_basis: static           # assumed: the live-load bias multiplies the static moment; or with_impact
  factors: {dead: 1.25, wearing: 1.5, live: 1.75}  # Strength I
  impact: 0.33
  # Of girders made continuous. `full` counts on the joints over the piers. `envelope` is for joints that may open: in
  # sagging and in shear it takes the worse of the continuous beam and the simple spans.
  continuity: full
  hs20_point_loads: {moment: 18 kip, shear: 26 kip}
