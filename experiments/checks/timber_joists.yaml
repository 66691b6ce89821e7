description: Timber joists in bending, in N and mm. The statistics are invented, to show the format.
variables:
  fm: {distribution: lognormal, mean: 36, cov: 0.25, fractile: 0.05}
  q: {distribution: gumbel, nominal: 1, bias: 0.6, cov: 0.35}
  g: {distribution: normal, mean: 1, cov: 0.1}
  model: {distribution: lognormal, mean: 1, cov: 0.08}
parameters: {b: 50, span: 4000, gk: 0.4, qk: 1.2}
design: {name: h, low: 50, high: 500}
resistance: model * fm * b * h^2 / 6
loads:
  permanent: {effect: g * gk * span^2 / 8, factor: gamma_G}
  imposed: {effect: q * qk * span^2 / 8, factor: gamma_Q}
partial_factors: {fm: gamma_M}
factors: {gamma_M: 1.3, gamma_G: 1.35, gamma_Q: 1.5}
cases:
  - {name: light floor, weight: 3}
  - {name: screeded floor, weight: 2, parameters: {gk: 1.2}}
  - {name: green roof, parameters: {gk: 2.0, qk: 0.5}}
