# @package _global_
# Rate a sound, damaged or repaired girder by LRFR, and find its posting loads
defaults:
  - /model/whole_girder
  - _self_

study: rating
experiment_name: rating
vehicles: [HL-93, Type 3, 3S2, 3-3, SU4, SU5, SU6, SU7, NRL, EV2, EV3]  # HS20 is there too
# Your own truck; or a list or a file of them. Its permit_type sets γ and the lanes: routine, escorted, single_trip or
# multiple_trips. Without one, it takes levels.permit.factor and the design load's share of the lanes. Any
# lane_load goes with its axles.
permit: {name: permit, weights: null, spacings: null, permit_type: null, lane_load: null}
stations: null                   # from the bearing, in span units; by default, where each rating factor is lowest
beta_precision: 0.01             # the standard error of β to reach
verify: false                    # check each β by plain counting on fresh samples
counting_samples: 1000000

rated:                           # unless a case gives its own
  condition: good                # good, fair or poor; or the NBI rating, from 0 to 9
  system_factor: 1.0             # in flexure alone
condition_factors: {good: 1.0, fair: 0.95, poor: 0.85}

# `factor` is γ of the strength checks, and `service_factor` that of Service III, which null leaves out.
# The rest is for β, and is ASSUMED: `traffic` multiplies the load of `live_bias`; `bias` is the mean of the largest
# effect in `years` over the vehicle's own with impact, and `cov` its COV.
levels:
  inventory: {factor: 1.75, service_factor: 0.8}
  operating: {factor: 1.35, service_factor: null, traffic: 0.93, years: 5}
  legal: {factor: 1.45, light_traffic_factor: 1.30, service_factor: 1.0, bias: 1.1, cov: 0.18, years: 5}  # ADTT 5,000; 1,000
  emergency: {factor: 1.30, service_factor: 1.0, bias: 1.0, cov: 0.18, years: 5}
  permit: {factor: 1.40, service_factor: null, bias: 1.0, cov: 0.18, years: 1}

laminate:                        # of a case that gives its laminate_thickness. As in conf/model/repair.yaml
  laminate_strength: 1950 MPa
  laminate_modulus: 230 GPa
  wrap_height: 0 mm
debonding: true                  # the ACI 440.2R strain limit; false for a laminate that is anchored
lowest_repair_phi: 0.85          # El-Tawil and Okeil's Eq. 6: φ = 1 − M_CFRP/M_PS, and at least this
statistics:
  common:
    laminate_strength: {bias: 1.10, cov: 0.022, distribution: weibull}  # their Table 5
variables:
  laminate_strength: {bias: null, cov: null, distribution: null, sample_size: null}

cases:
  - {name: 90 ft, span: 90 ft, girder: AASHTO-IV, spacing: 8 ft, tendon: steel_0.6, tendons: 28,
     harped_tendons: 6, harp_height: 49 in, stirrup_area: 0.4 in2, stirrup_spacing: 12 in}
