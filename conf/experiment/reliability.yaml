# @package _global_
# Find the probability of failure for any limit state that you can write down
defaults:
  - /model/methods
  - /model/costly
  - _self_

study: reliability
experiment_name: reliability
problem: null
method: auto  # auto, form, sorm, monte_carlo, importance, subset, linear or logarithmic
compile: null  # true or false; by default only a large problem is compiled
