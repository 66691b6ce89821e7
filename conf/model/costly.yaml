# @package _global_
# For a model that is a Python function.
trace: true                    # false calls it on plain numbers, one point at a time, and never traces it
max_evaluations: null          # the budget of one answer. By default 20,000 for method=auto, and otherwise none
workers: 1                     # processes that evaluate it side by side
timeout: null                  # the seconds after which one call is ended, and counts as a failure
difference_step: 0.001         # for its slopes, in standard deviations. Raise it for a model with few digits
