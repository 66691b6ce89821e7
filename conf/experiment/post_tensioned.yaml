# @package _global_
# Probability of failure of a post-tensioned beam (Abejide and Abejide)
defaults:
  - /model/methods
  - _self_

study: post_tensioned
experiment_name: post_tensioned
target_cov: 0.0007  # enough for three decimals of Pf
problem:  # their Table 1 and worked example
  variables:
    e: {distribution: normal, mean: 500, cov: 0.10}      # mm
    L: {distribution: lognormal, mean: 15, cov: 0.05}    # m
    P: {distribution: lognormal, mean: 4488, cov: 0.05}  # kN
    Zb: {distribution: normal, mean: 1.0e+8, cov: 0.01}  # mm³; the table misprints 1e7
    A: 660000                                            # mm²
    w: 75                                                # kN/m
    F: 120                                               # kN, at midspan
  limit_state: P*(Zb/A + e)/1000 - (w*L^2/8 + F*L/4)
worked_example_modulus: 1.04e+8
sweep:
  P: [1000, 2000, 3000, 4000, 5000, 6000]
  Zb: [1.0e+8, 1.0e+10]
  L: [10, 15, 20, 25, 30]                  # assumed
  e: [100, 200, 300, 400, 500, 600, 700]   # assumed
