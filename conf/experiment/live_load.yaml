# @package _global_
# Compare the heaviest traffic with the design load, from truck weight records
defaults:
  - /model/design_load
  - _self_

study: live_load
experiment_name: live_load
trucks: synthetic                # a file, a list of files, or a pattern such as '2024/*.wgt'
weight_unit: null                # of a table's columns that name none; by default that of `units`
spacing_unit: null
wheel_paths: 2                   # 1 if a table's weights are of one wheel of each axle, and must be doubled
spans: [30 ft, 60 ft, 90 ft, 120 ft, 200 ft]  # Nowak and Iatsko's
adtts: [250, 1000, 2500, 5000, 10000]         # trucks a day, in one direction
years: 75                        # or a list. Every row has its one-year bias too
tail: 0.05                       # the share of the records that the line is fitted to
other_tails: [0.005, 0.01, 0.02, 0.1]         # to show how much that share matters

cases: null                      # bridges, as for +experiment=bridge. Their spans replace `spans`
side_by_side:                    # gives each of `cases` a factor for trucks side by side. Nowak's rates are assumed
  share: 0.0666666667            # of the trucks, that have another beside them
  partly_correlated: 0.1         # of those pairs
  correlation: 0.5
  fully_correlated: 0.0333333333

screening:                       # UNCONFIRMED, after NCHRP Report 683. null turns a rule off
  least_gross: 12 kip
  longest: 120 ft                # from the first axle to the last
  lightest_axle: 2 kip
  heaviest_axle: 70 kip
  lightest_steering_axle: 6 kip
  heaviest_steering_axle: 25 kip
  least_first_spacing: 5 ft
  least_spacing: 3.4 ft
  gross_mismatch: 0.1            # between the axles' sum and the stated gross weight

synthetic:                       # INVENTED: no real road's traffic. The weights are means, and all scatter is normal
  records: 200000
  kinds:
    single_unit: {share: 0.25, weights: [12 kip, 12 kip, 12 kip], spacings: [17 ft, 4.4 ft],
                  gross_cov: 0.15, axle_cov: 0.05, spacing_cov: 0.05}
    empty_semitrailer: {share: 0.25, weights: [10 kip, 7 kip, 7 kip, 5 kip, 5 kip], spacings: [17 ft, 4.4 ft, 33 ft, 4.2 ft],
                        gross_cov: 0.1, axle_cov: 0.05, spacing_cov: 0.05}
    loaded_semitrailer: {share: 0.5, weights: [11 kip, 16 kip, 16 kip, 16 kip, 16 kip], spacings: [15 ft, 4.4 ft, 26 ft, 4.2 ft],
                         gross_cov: 0.22, axle_cov: 0.05, spacing_cov: 0.05}
