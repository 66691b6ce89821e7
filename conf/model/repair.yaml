# @package _global_
# El-Tawil and Okeil's bridges and statistics. Tables are theirs.
defaults:
  - /model/bridge
  - /model/materials
  - /model/load_sharing
  - _self_

bridge:
  tendon: steel_0.5
  deck_thickness: 205 mm
  deck_strength: 27.6 MPa
  girder_strength: 48.3 MPa

laminate:
  laminate_strength: 1950 MPa    # usable; Table 3 gives each case's
  laminate_modulus: 230 GPa      # assumed
  ply_thickness: 0.109 mm
  wrap_height: 0 mm              # up each side; 0 covers the soffit alone
debonding: false                 # true applies the ACI 440.2R strain limit; the paper leaves it out
design_phi: 1.0                  # for a case that gives no laminate_thickness
thickest_laminate: 3 mm

live_bias: null                  # a table, as for girders, in place of the bias of live_load below
adtt: null
live_load_multiplier: 1.155      # 1.10 for impact × 1.05 for heavy traffic, on the static moment
statistics:                      # Table 5. All are normal, unless they say otherwise.
  common:
    # Table 5 gives "dimensions (h, d, b)" a COV of 3 %. On the whole depth, that alone would exceed Table 6's
    # COVs of Mn, so it is read as the three below: a choice made with Table 6 in view. The literal reading,
    # variables.girder_height.cov=0.03, lowers β by up to 0.25.
    deck_thickness: {bias: 1.0, cov: 0.03}
    deck_width: {bias: 1.0, cov: 0.03}
    tendon_height: {bias: 1.0, cov: 0.03}
    girder_height: {bias: 1.0, cov: 0.0}
    deck_strength: {bias: 1.10, cov: 0.18}
    girder_strength: {bias: 1.10, cov: 0.18}
    laminate_strength: {bias: 1.10, cov: 0.022, distribution: weibull}
    distribution_multiplier: {bias: 0.924, cov: 0.135}  # their η, which multiplies the live load
    dead_load: {bias: 1.05, cov: 0.10}
    wearing_load: {bias: 1.10, cov: 0.20}
    # FITTED to Table 6's β, because Table 5's is cut off at "1.35-". experiments/fit_laminate_inputs.py repeats it.
    live_load: {bias: 1.39, cov: 0.18}
  steel:
    tendon_area: {bias: 1.0, cov: 0.015}
    tendon_strength: {bias: 1.04, cov: 0.02}
    tendon_modulus: {bias: 1.0, cov: 0.0}           # assumed
    professional: {bias: 1.01, cov: 0.045}
  cfrp:                          # the paper has none: these are Table 4-7 of the CFRP-tendon thesis
    tendon_area: {bias: 1.0, cov: 0.03}
    tendon_strength: {bias: 1.10, cov: 0.10}
    tendon_modulus: {bias: 1.04, cov: 0.08}
    professional: {bias: 1.091, cov: 0.163}

# A value here replaces the one above for every case: variables.live_load.bias=1.35
variables:
  deck_thickness: {bias: null, cov: null, std: null, distribution: null, sample_size: null}
  deck_width: {bias: null, cov: null, distribution: null, sample_size: null}
  tendon_height: {bias: null, cov: null, distribution: null, sample_size: null}
  girder_height: {bias: null, cov: null, distribution: null, sample_size: null}
  tendon_area: {bias: null, cov: null, distribution: null, sample_size: null}
  tendon_strength: {bias: null, cov: null, distribution: null, sample_size: null}
  tendon_modulus: {bias: null, cov: null, distribution: null, sample_size: null}
  deck_strength: {bias: null, cov: null, distribution: null, sample_size: null}
  girder_strength: {bias: null, cov: null, distribution: null, sample_size: null}
  laminate_strength: {bias: null, cov: null, distribution: null, sample_size: null}
  professional: {bias: null, cov: null, distribution: null, sample_size: null}
  distribution_multiplier: {bias: null, cov: null, distribution: null, sample_size: null}
  distribution_factor: {bias: null, cov: null, distribution: null, sample_size: null}  # another name for distribution_multiplier
  dead_load: {bias: null, cov: null, distribution: null, sample_size: null}
  wearing_load: {bias: null, cov: null, distribution: null, sample_size: null}
  live_load: {bias: null, cov: null, distribution: null, sample_size: null}

# Spans, strands, thicknesses and moments from Tables 1 to 4. Two numbers for each bridge are FITTED, because they
# were lost with the figures: strand_centroid to the intact Mn, and wrap_height to the Mn of the D2 repair.
# For PS24 and PS30 that fit ends at the girder's full depth. experiments/fit_laminate_inputs.py repeats it.
cases:
  - &ps18 {name: PS18, span: 18290 mm, girder: AASHTO-II, spacing: 2440 mm, tendons: 26, wearing_moment: 169 kN·m,
           live_moment: 1255 kN·m, strand_centroid: 200 mm, wrap_height: 548 mm}
  - {<<: *ps18, name: PS18-D1, group: D1, lost_strands: 3, laminate_thickness: 0.109 mm, laminate_strength: 1970 MPa}
  - {<<: *ps18, name: PS18-D2, group: D2, lost_strands: 6, laminate_thickness: 0.179 mm, laminate_strength: 1950 MPa}
  - {<<: *ps18, name: PS18-D3, group: D3, lost_strands: 9, laminate_thickness: 0.381 mm, laminate_strength: 1920 MPa}
  - &ps24 {name: PS24, span: 24380 mm, girder: AASHTO-III, spacing: 2440 mm, tendons: 34, wearing_moment: 300 kN·m,
           live_moment: 1865 kN·m, strand_centroid: 172 mm, wrap_height: 1143 mm}
  - {<<: *ps24, name: PS24-D1, group: D1, lost_strands: 4, laminate_thickness: 0.109 mm, laminate_strength: 1990 MPa}
  - {<<: *ps24, name: PS24-D2, group: D2, lost_strands: 8, laminate_thickness: 0.198 mm, laminate_strength: 1960 MPa}
  - {<<: *ps24, name: PS24-D3, group: D3, lost_strands: 12, laminate_thickness: 0.430 mm, laminate_strength: 1940 MPa}
  - &ps30 {name: PS30, span: 30480 mm, girder: AASHTO-IV, spacing: 2440 mm, tendons: 44, wearing_moment: 472 kN·m,
           live_moment: 2580 kN·m, strand_centroid: 152 mm, wrap_height: 1371 mm}
  - {<<: *ps30, name: PS30-D1, group: D1, lost_strands: 5, laminate_thickness: 0.109 mm, laminate_strength: 1970 MPa}
  - {<<: *ps30, name: PS30-D2, group: D2, lost_strands: 10, laminate_thickness: 0.184 mm, laminate_strength: 1950 MPa}
  - {<<: *ps30, name: PS30-D3, group: D3, lost_strands: 15, laminate_thickness: 0.433 mm, laminate_strength: 1920 MPa}
