# A limit state. The run finds its probability of failure and its reliability index.
# Any units will do, if they agree.
description: A steel beam in bending, in kN and m. The statistics are invented, to show the format.

# Give each variable its mean, and its standard deviation as std, or that over the mean as cov. The distributions
# include normal, lognormal, gumbel, weibull, gamma and uniform. A bare number is a constant.
variables:
  resistance: {distribution: lognormal, mean: 650, cov: 0.12}  # the moment that the beam can carry
  dead: {distribution: normal, mean: 12, cov: 0.1}             # the permanent line load
  live: {distribution: gumbel, mean: 14, std: 3}               # the largest imposed line load of its life
  span: 10

# A formula of those names. The member fails where it is 0 or less.
limit_state: resistance - (dead + live) * span^2 / 8

# To correlate two variables, take the # off the next line.
# correlation: [[dead, live, 0.2]]

# To find the value of a constant that meets a target, take the # off the next line.
# solve: {parameter: span, target_beta: 3.5}
