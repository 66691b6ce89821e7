# @package _global_
# Resistance factor of interior girders whose CFRP tendons rupture
defaults:
  - /model/calibration
  - _self_

experiment_name: tension_interior
target_betas: [3.5, 3.8, 4.0]
cases:  # Table 4-9. The spacing is (roadway − 4 ft)/(girders − 1), assumed.
  - {name: 40 interior, span: 40 ft, girder: Tx28, spacing: 80 in}
  - {name: 60 interior, span: 60 ft, girder: Tx28, spacing: 112 in}
  - {name: 80 interior, span: 80 ft, girder: Tx34, spacing: 108 in}
  - {name: 100 interior, span: 100 ft, girder: Tx54, spacing: 102 in}
  - {name: 120 interior, span: 120 ft, girder: Tx62, spacing: 104 in}
