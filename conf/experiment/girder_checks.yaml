# @package _global_
# Check a girder as drawn against the code, with each check's reliability
defaults:
  - /model/whole_girder
  - _self_

study: girder_checks
experiment_name: girder_checks
stations: null                   # from the bearing, in span units; by default, where each check governs
beta_precision: 0.005            # the standard error of β to reach
verify: false                    # check each β by plain counting on fresh samples
counting_samples: 1000000
show: null                       # the case that the report works through; by default the one with the worst ratio
cases:
  - {name: 90 ft harped, span: 90 ft, girder: AASHTO-IV, spacing: 8 ft, tendon: steel_0.6, tendons: 28,
     harped_tendons: 6, harp_height: 49 in, stirrup_area: 0.4 in2, stirrup_spacing: 12 in}
  - {name: 90 ft straight, span: 90 ft, girder: AASHTO-IV, spacing: 8 ft, tendon: steel_0.6, tendons: 28,
     stirrup_area: 0.4 in2, stirrup_spacing: 12 in}
