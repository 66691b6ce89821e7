# @package _global_
# Resistance factor for CFRP tendons, by comparing them with steel strands
defaults:
  - /model/targets
  - _self_

study: comparative
experiment_name: comparative
target_betas: [3.5]
# The thesis's Table 4-17.
trusted: {phi: 1.0, bias: 1.01, cov: 0.06}
new: {bias: 1.091, cov: 0.163}
