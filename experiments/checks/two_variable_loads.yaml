name: two variable loads
description: The first example of Caprani and Khan (Structural Safety, 2023). Their target is β = 4.3.
variables:
  R: {distribution: lognormal, mean: 1.0, std: 0.15, fractile: 0.05}
  G: {distribution: normal, mean: 1.0, std: 0.1}
  Q1:
    {distribution: gumbel, mean: 1.0, std: 0.2, fractile: 0.98,
     point_in_time: {distribution: gumbel, mean: 0.89, std: 0.2}}
  Q2:
    {distribution: gumbel, mean: 1.0, std: 0.4, fractile: 0.98,
     point_in_time: {distribution: gumbel, mean: 0.77, std: 0.4}}
design: {name: z, low: 0.5, high: 10}
resistance: z*R
loads: {G: 0.4*G, Q1: 0.6*Q1, Q2: 0.3*Q2}
factors: {gamma_G: 1.0, gamma_Q1: 1.1, gamma_Q2: 1.1, psi_Q1: 0.9, psi_Q2: 0.9}
exact: R
