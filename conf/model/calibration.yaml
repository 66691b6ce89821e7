# @package _global_
defaults:
  - /model/girder
  - /model/checks
  - /model/targets
  - _self_

study: calibrate
method: direct                 # direct, stepped or form
precision: 0.0005              # the standard error of φ to reach
phi_step: 0.05                 # of the recommended φ, and of method=stepped
predictive: true               # also find φ that allows for the number of tests behind the professional factor
verify: false                  # check each solved design by plain counting on fresh samples
counting_samples: 1000000      # for verify, and for each step of method=stepped
designs: strength              # or all_checks: designs that also pass every other check of the whole girder
