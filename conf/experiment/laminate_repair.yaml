# @package _global_
# Size a CFRP laminate for a damaged girder, and find its resistance factor
defaults:
  - /model/repair
  - /model/targets
  - _self_

study: laminate_repair
experiment_name: laminate_repair
target_betas: [3.75]
precision: 0.0005
resistance_samples: 5000         # for the bias and COV of each design
rule:                            # the paper's Eq. 6: φ = 1 − M_CFRP/M_PS, and at least this
  lowest_phi: 0.85
  live_to_dead: [0.5, 1.0, 1.5, 2.0, 3.0]  # the ratios at which it is checked, with Mu held
