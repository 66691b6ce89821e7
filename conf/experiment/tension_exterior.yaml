# @package _global_
# Resistance factor of exterior girders whose CFRP tendons rupture
defaults:
  - /model/calibration
  - _self_

experiment_name: tension_exterior
target_betas: [3.5, 3.8]
bridge:
  position: exterior
loads:
  exterior_rule: multilane  # the thesis's practice
cases:
  - {name: 40 exterior, span: 40 ft, girder: Tx28, spacing: 80 in}
  - {name: 60 exterior, span: 60 ft, girder: Tx28, spacing: 112 in}
  - {name: 80 exterior, span: 80 ft, girder: Tx34, spacing: 108 in}
  - {name: 100 exterior, span: 100 ft, girder: Tx54, spacing: 102 in}
  - {name: 120 exterior, span: 120 ft, girder: Tx62, spacing: 104 in}
