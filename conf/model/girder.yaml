# @package _global_
# The random variables of a girder: Table 4-7 of the CFRP-tendon thesis. All are normal and independent.
defaults:
  - /model/bridge
  - /model/materials
  - /model/traffic
  - /model/load_sharing
  - _self_

resistance: block              # block or fiber
tests: null                    # a file of measured and predicted strengths, to set the professional factor

elastic_modulus: root          # root: concrete.modulus_coefficient × √f'c. lrfd: 120,000 wc² f'c^0.33
bars: {strength: 60 ksi, modulus: 29000 ksi}  # assumed, for mild steel and stirrups

losses:
  method: assumed              # assumed takes `prestress`; approximate and refined are LRFD's
  ages: {transfer: 1, deck: 120, end: 2000}  # in days, as in PGSuper
  cfrp:                        # UNCONFIRMED, after the 2018 AASHTO guide
    relaxation_slope: 0.019    # of cables: (slope × fpt/fpu − offset) × log10(hours) × fpu
    relaxation_offset: 0.0066
    temperature_drop: 20       # assumed, in °C below that at casting
    expansion_gap: 1.0e-5      # assumed: the concrete's expansion less the CFRP's, for each °C
assumed:                       # where a case gives none. The report lists them
  humidity: 70
  jacking: {cfrp: 0.7, steel: 0.75}
  end_length: 9 in             # of the girder past each bearing
  harp_point: 0.4              # of the span, from the bearing
  bearing_length: 9 in         # along the span. Its inner edge is the face of the support

statistics:
  common:
    deck_thickness: {bias: 1.0, std: 0.4 in}
    girder_height: {bias: 1.0, std: 0.4 in}
    tendon_arm: {bias: 0.99, cov: 0.04}
    web_thickness: {bias: 1.01, cov: 0.04}
    deck_strength: {cov: 0.10}         # the bias is concrete_bias
    girder_strength: {cov: 0.10}
    precast_load: {bias: 1.03, cov: 0.08}
    cast_in_place_load: {bias: 1.05, cov: 0.10}
    wearing_load: {bias: 1.0, cov: 0.25}
    live_load: {cov: 0.18}             # the bias is side_by_side × dynamic × live_bias
    immediate_loss: {bias: 1.0, cov: 0.3}   # JCSS Probabilistic Model Code, part 3, for steel; assumed for CFRP
    long_term_loss: {bias: 1.0, cov: 0.3}
  cfrp:
    tendon_area: {bias: 1.0, cov: 0.03}
    tendon_strength: {bias: 1.10, cov: 0.10}   # the thesis's table prints the bias and the COV swapped
    tendon_modulus: {bias: 1.04, cov: 0.08}    # printed swapped too
    professional: {bias: 1.091, cov: 0.163}
  steel:
    tendon_area: {bias: 1.0, cov: 0.015}       # El-Tawil and Okeil, Table 5
    tendon_strength: {bias: 1.04, cov: 0.02}
    tendon_modulus: {bias: 1.0, cov: 0.0}      # assumed
    professional: {bias: 1.01, cov: 0.06}      # the thesis, Table 4-17
  interior:
    distribution_factor: {bias: 1.109, cov: 0.104}
  exterior:
    distribution_factor: {bias: 1.208, cov: 0.221}
  side_by_side: 0.85
  dynamic: 1.1
  # Eq. 4-11 in ksi. The cubic falls steeply above 8 ksi, so a constant bias is used there.
  concrete_bias: {cubic: [-0.0081, 0.1509, -0.9338, 3.0649], up_to: 8 ksi, beyond: 1.10}

# A value here replaces the one above for every case: variables.professional.cov=0.12
variables:
  deck_thickness: {bias: null, cov: null, distribution: null, sample_size: null}
  girder_height: {bias: null, cov: null, distribution: null, sample_size: null}
  tendon_arm: {bias: null, cov: null, distribution: null, sample_size: null}
  web_thickness: {bias: null, cov: null, distribution: null, sample_size: null}
  tendon_area: {bias: null, cov: null, distribution: null, sample_size: null}
  tendon_strength: {bias: null, cov: null, distribution: null, sample_size: null}
  tendon_modulus: {bias: null, cov: null, distribution: null, sample_size: null}
  deck_strength: {bias: null, cov: null, distribution: null, sample_size: null}
  girder_strength: {bias: null, cov: null, distribution: null, sample_size: null}
  professional: {bias: null, cov: null, distribution: null, sample_size: null}
  precast_load: {bias: null, cov: null, distribution: null, sample_size: null}
  cast_in_place_load: {bias: null, cov: null, distribution: null, sample_size: null}
  wearing_load: {bias: null, cov: null, distribution: null, sample_size: null}
  live_load: {bias: null, cov: null, distribution: null, sample_size: null}
  distribution_factor: {bias: null, cov: null, distribution: null, sample_size: null}
  immediate_loss: {bias: null, cov: null, distribution: null, sample_size: null}
  long_term_loss: {bias: null, cov: null, distribution: null, sample_size: null}
