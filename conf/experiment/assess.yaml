# @package _global_
# Find the reliability index in flexure of a girder whose tendons you know
defaults:
  - /model/girder
  - _self_

study: assess
experiment_name: assess
method: direct                 # direct or form
beta_precision: 0.002          # the standard error of β to reach
verify: false
counting_samples: 1000000
cases:
  - {name: 80 ft with 30, span: 80 ft, girder: Tx34, spacing: 9 ft, tendons: 30}
  - {name: 80 ft with 38, span: 80 ft, girder: Tx34, spacing: 9 ft, tendons: 38}
  - {name: 80 ft with 60, span: 80 ft, girder: Tx34, spacing: 9 ft, tendons: 60}
