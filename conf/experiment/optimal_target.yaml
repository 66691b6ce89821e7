# @package _global_
# Find the target reliability that costs least over a structure's life
defaults:
  - /model/girder
  - _self_

study: optimal_target
experiment_name: optimal_target
beta_precision: 0.002            # the standard error of each β to reach
costs:                           # assumed, after Rackwitz (2000), as shares of the cost that no design changes
  safety: [0.3, 0.03]            # of one more unit of mean resistance over mean load. Each value gives a row
  failure: 3                     # the loss from a failure, beyond the cost of rebuilding
  serviceability: 0.2
  demolition: 0.2
  interest: 0.035                # a year
  obsolescence: 0.02
  service_reserve: 1.5           # the resistance at failure, over that at which service is lost

one_year_ratio: 0.9              # assumed: a year's largest live load over the lifetime's, unless live_bias gives it
cases:
  - {name: 60 ft, span: 60 ft, girder: Tx46, spacing: 8 ft, tendon: steel_0.6}

check: null                      # a member of your own, in place of the girders
yearly: []                       # its variables that are drawn anew in each year
check_years: 1                   # the period, in years, whose largest values the check gives for the yearly variables
years: 75                        # the member's life
