# @package _global_
# Find how measured strengths compare with predicted ones, from test results
study: professional_factor
experiment_name: professional_factor
tests: null                      # by default, the thesis's 29 beams
target_beta: 3.5                 # for the φ of a simple member, which shows what the tests' number is worth
test_counts: [10, 60, 120, 500]  # φ is also found as if so many tests had shown the same scatter
