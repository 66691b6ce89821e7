# @package _global_
# Where a girder's true share of the live load comes from. The design always follows the code's formulas.
load_sharing: statistics       # the code's share and a published statistic; or grillage, the bridge's own share
grillage:
  error_cov: 0.10              # assumed, after JCSS: the load model's error is lognormal, with a mean of 1
  girders: 5                   # assumed, where a case does not say how many its bridge has
  stiffness: 1.0               # multiplies the deck's stiffness and all torsion. 1 is uncracked
