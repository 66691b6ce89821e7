# @package _global_
# Find the fewest steel or CFRP tendons that pass every check of a girder
defaults:
  - /model/whole_girder
  - _self_

study: design
experiment_name: design
compare: [steel_0.6, cfcc_15.2]  # the tendons for a case that names none
beta_precision: 0.005            # the standard error of β to reach
verify: false                    # check each β by plain counting on fresh samples
counting_samples: 1000000
show: null                       # the case that the report works through; by default the first
cases:
  - {name: 60 ft, span: 60 ft, girder: Tx40, spacing: 8 ft}
  - {name: 80 ft, span: 80 ft, girder: Tx46, spacing: 8 ft}
  - {name: 100 ft, span: 100 ft, girder: Tx62, spacing: 8 ft}
