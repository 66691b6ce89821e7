# @package _global_
# Fit round load and resistance factors that keep many bridges near a target
defaults:
  - /model/girder
  - /model/checks
  - /model/targets
  - /model/space
  - /model/lumped
  - _self_

study: fit_factors
experiment_name: fit_factors
target_betas: [3.5]
free: [phi]                      # any of phi, dead, wearing and live, but not all
phi: 0.75                        # before the fit, with loads.factors; the thesis's recommendation
group_by: null                   # position, girder, tendon, kind or group: one φ for each
beta_floor: null                 # no case may fall below it
method: direct                   # direct or form
precision: 0.0005                # the standard error of each factor to reach
phi_step: 0.05
predictive: true                 # also fit with allowance for the number of tests behind the professional factor
designs: strength                # or all_checks: designs that also pass every other check of the whole girder
resistance: block                # block or fiber for the girder mechanics; bias_cov for the two keys below
material: prestressed_concrete
effect: moment                   # or shear
