# @package _global_
# The collapse of a bridge in flexure. All of it is assumed.
collapse:
  correlation: 0.5             # between any two girders, in the professional factor and in the tendons' variables
  hinge_length: 1.0            # in composite depths. A hinge turns by this times its curvature at failure
  deck_bar_ratio: 0.006        # across the deck, at each face, over its whole thickness. Used only for a warning
  # These are tried too, one at a time, to show how much each assumption matters.
  other_live_loads: [normal, lognormal, gumbel]  # families, at the same bias and COV
  other_professionals: [normal, lognormal]
  other_error_covs: [0]        # of grillage.error_cov
  other_stiffnesses: [0.3]     # of grillage.stiffness
  other_correlations: [0, 0.9]
  other_hinge_lengths: [0, 2]
