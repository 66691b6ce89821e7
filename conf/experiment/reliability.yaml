# @package _global_
# β of any limit state, from problem=FILE
defaults:
  - /model/methods
  - /model/costly
  - _self_

study: reliability
experiment_name: reliability
problem: null
method: auto  # auto, form, sorm, monte_carlo, importance, subset, linear or logarithmic
compile: null  # true or false; by default only a large problem is compiled
