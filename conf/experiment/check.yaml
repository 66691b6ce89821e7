# @package _global_
# Find a safety factor for any member whose design rule you can write down
defaults:
  - /model/targets
  - /model/costly
  - _self_

study: check
experiment_name: check
check: null
unknown: phi                     # the factor to solve for; the others keep the check's values
target_betas: [3.5]
method: direct                   # direct or form; for a fit too
precision: 0.0005                # the standard error of the factor to reach
factor_step: 0.05                # of the recommended factor, and of a fit's round set
verify: null                     # count failures of each solved design; by default, unless method=form
counting_samples: 1000000

gradient_samples: 65536          # for the sensitivities
distributions: []                # such as [normal, lognormal]: to try for the variables that matter most
leading_variables: 2             # how many variables they are tried for

free: []                         # factors to fit over all the cases, by least squares in β
beta_floor: null                 # no case of the fit may fall below it
weights: null                    # by case name, in place of the cases' own
groups: null                     # by case name; a fit gives each group a φ of its own
