# @package _global_
# For a Python function that JAX cannot trace.
max_evaluations: null          # the budget of one answer. By default 20,000 for method=auto, and otherwise none
workers: 1                     # processes that evaluate it side by side
difference_step: 0.001         # of its slopes, in deviations. Take a larger one for a model with few digits
