# @package _global_
# See what a resistance factor depends on, and how well it is known
defaults:
  - /model/girder
  - /model/targets
  - _self_

study: sensitivity
experiment_name: sensitivity
target_betas: [3.5]
precision: 0.0005
gradient_samples: 65536
distributions: [normal, lognormal, gumbel, weibull]  # to try for the professional factor
leading_variables: 2             # they are also tried for this many other variables: those that lower φ most
bootstrap: 500                   # resamples of the tests; 0 skips it
test_counts: [10, 60, 120, 500]  # φ is also found as if so many tests had shown the same scatter
cases:
  - {name: 80 interior, span: 80 ft, girder: Tx34, spacing: 9 ft}
