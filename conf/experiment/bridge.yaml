# @package _global_
# Find how a bridge's girders share the load, and how safe it is from collapse
defaults:
  - /model/whole_girder
  - /model/collapse
  - _self_

study: bridge
experiment_name: bridge
load_sharing: grillage
damage: {girder: 1, lost_share: 0.5}  # assumed: which girder is struck, and the share of its tendons that it loses
beta_precision: 0.01             # the standard error of β to reach
verify: false                    # check each β by plain counting on fresh samples
counting_samples: 1000000
show: null                       # the bridge that the report draws; by default the least safe
cases:                           # without `tendons`, a case gets those that the code's φ asks for in flexure
  - {name: steel, span: 80 ft, girder: Tx34, spacing: 9 ft, girders: 5, tendon: steel_0.6, barrier_load: 0.15 kip/ft}
  - {name: CFRP, span: 80 ft, girder: Tx34, spacing: 9 ft, girders: 5, tendon: cfcc_15.2, barrier_load: 0.15 kip/ft}
