# @package _global_
# What the experiments on whole girders add to a girder's model, and what they change in it.
defaults:
  - /model/girder
  - /model/checks
  - _self_

losses: {method: refined}
strand: {law: power}
elastic_modulus: lrfd

service:                         # the β of Service III tension. UNCONFIRMED, after SHRP2 R19B
  failure: limit                 # the code's limit at the sample's f'c; or decompression
  one_lane: true                 # one lane is loaded, without multiple presence
  # By default, the top-level live_bias table's values for `years`. If it has none, the strength checks' bias is used.
  live_bias: null                # a table of live-load bias for the period below
  years: 1                       # the period

# The live load's bias in hogging, over that in sagging. ASSUMED: none has been published that we know of.
hogging_bias: 1.0

statistics:
  common:
    shear_professional: {bias: 1.075, cov: 0.10}  # UNCONFIRMED
    stirrup_strength: {bias: 1.12, cov: 0.05}     # assumed
    pier_resistance: {bias: 1.14, cov: 0.13}      # reinforced concrete as a whole: Nowak and Iatsko, Table 1
  # The thesis's η is normal, and so can come near 0, where the girder would take any number of lanes. To follow it,
  # give statistics.exterior.distribution_factor.distribution=normal.
  exterior:
    distribution_factor: {distribution: lognormal}

variables:
  shear_professional: {bias: null, cov: null, distribution: null, sample_size: null}
  stirrup_strength: {bias: null, cov: null, distribution: null, sample_size: null}
  pier_resistance: {bias: null, cov: null, distribution: null, sample_size: null}
