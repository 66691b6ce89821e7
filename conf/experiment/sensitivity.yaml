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
distributions: [normal, lognormal, gumbel, weibull]  # tried for the professional factor, and
leading_variables: 2             # for this many others: those whose scatter costs the most φ
bootstrap: 500                   # resamples of the tests; 0 skips it
cases:
  - {name: 80 interior, span: 80 ft, girder: Tx34, spacing: 9 ft}
