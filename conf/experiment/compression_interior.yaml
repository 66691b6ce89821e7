# @package _global_
# Resistance factor of shallow CFRP-prestressed girders whose concrete crushes
defaults:
  - /model/calibration
  - _self_

experiment_name: compression_interior
target_betas: [3.5]
bridge:
  tendon: cfcc_35.5  # assumed
cases:
  - {name: 100 Tx28, span: 100 ft, girder: Tx28, spacing: 102 in}
  - {name: 120 Tx28, span: 120 ft, girder: Tx28, spacing: 104 in}
  - {name: 120 Tx34, span: 120 ft, girder: Tx34, spacing: 104 in}  # not in the thesis
