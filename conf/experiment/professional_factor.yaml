# @package _global_
# Find how measured strengths compare with predicted ones, from test results
study: professional_factor
experiment_name: professional_factor
tests: null                      # by default, the thesis's 29 beams
