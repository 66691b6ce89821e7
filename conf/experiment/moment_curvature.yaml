# @package _global_
# Plot moment against curvature for a girder: sound, damaged and repaired
defaults:
  - /model/repair
  - _self_

study: moment_curvature
experiment_name: moment_curvature
yield_strain: 0.01               # at which a steel strand is marked as yielding
