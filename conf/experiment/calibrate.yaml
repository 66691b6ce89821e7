# @package _global_
# Find the factor for flexure, shear, service tension or collapse
defaults:
  - /model/calibration
  - /model/whole_girder
  - /model/collapse
  - _self_

study: girder_factor
experiment_name: calibrate
check: flexure
load_sharing: null               # by default grillage for collapse, and otherwise statistics
target_betas: null               # by default from usual_targets. Its two for service, for one year, are UNCONFIRMED
usual_targets: {strength: 3.5, limit: 1.25, decompression: 1.0}
cases:
  - {name: 60 ft, span: 60 ft, girder: Tx34, spacing: 9 ft, tendon: steel_0.6}
  - {name: 80 ft, span: 80 ft, girder: Tx40, spacing: 9 ft, tendon: steel_0.6}
  - {name: 100 ft, span: 100 ft, girder: Tx54, spacing: 9 ft, tendon: steel_0.6}
