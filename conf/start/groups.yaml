# The list that `python -m jaxcal` prints. Each experiment stands under one heading.
Design, check or rate a bridge: [design, girder_checks, rating, assess, bridge, laminate_repair, moment_curvature]
Find a safety factor: [calibrate, fit_factors, sensitivity, optimal_target]
Work with traffic or test data: [live_load, professional_factor]
Study your own member or limit state: [check, reliability]
Reproduce a published study:
  [tension_interior, tension_exterior, compression_interior, comparative, design_point_factors, post_tensioned]
Measure this machine: [benchmark]
