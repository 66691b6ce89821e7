# A member and the rule by which a code designs it. The run finds the resistance factor phi that meets the target.
# To find another factor, add unknown=gamma_Q to the command. To change the target, add target_betas=3.8.
# Any units will do, if they agree.
description: A timber joist in bending, in N and mm. The statistics are invented, to show the format.

# What is uncertain. Give a mean, or a nominal value and its bias; and a cov, which is the standard deviation over the
# mean. The code designs with the nominal value, or with the fractile, or else with the mean.
variables:
  fm: {distribution: lognormal, mean: 36, cov: 0.25, fractile: 0.05}  # the bending strength
  q: {distribution: gumbel, nominal: 1, bias: 0.6, cov: 0.35}         # the largest imposed load, over qk
  g: {distribution: normal, mean: 1, cov: 0.1}                        # the permanent load, over gk
  model: {distribution: lognormal, mean: 1, cov: 0.08}                # true over predicted strength

# Fixed numbers: here the width, the span and the two line loads.
parameters: {b: 50, span: 4000, gk: 0.4, qk: 1.2}

# The one quantity that the designer chooses, and a range that holds the answer: here the depth.
design: {name: h, low: 50, high: 500}

# Formulas of the names above. The code asks that phi times the resistance is at least the sum of the factored loads.
resistance: model * fm * b * h^2 / 6
loads:
  permanent: {effect: g * gk * span^2 / 8, factor: gamma_G}
  imposed: {effect: q * qk * span^2 / 8, factor: gamma_Q}

# Optional: a factor that divides a strength.
partial_factors: {fm: gamma_M}

# The code's factors as they are today.
factors: {gamma_M: 1.3, gamma_G: 1.35, gamma_Q: 1.5}

# Optional: the designs that the factor must cover. Each changes only what it names.
cases:
  - {name: light floor}
  - {name: screeded floor, parameters: {gk: 1.2}}
  - {name: green roof, parameters: {gk: 2.0, qk: 0.5}}
