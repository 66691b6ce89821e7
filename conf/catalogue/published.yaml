# Values printed in the sources. A run only shows them beside its own. experiments/fit_laminate_inputs.py fits three
# defaults of the laminate study to them, and experiments/thesis_gap.py takes the thesis's moments.

# The CFRP-tendon thesis, Tables 4-14 to 4-16: φ by target β.
thesis:
  tension_interior:
    40 interior: {3.5: 0.7607, 3.8: 0.6744, 4.0: 0.6018}
    60 interior: {3.5: 0.7566, 3.8: 0.6592, 4.0: 0.6021}
    80 interior: {3.5: 0.7509, 3.8: 0.6523, 4.0: 0.6024}
    100 interior: {3.5: 0.7508, 3.8: 0.6514, 4.0: 0.6024}
    120 interior: {3.5: 0.7500, 3.8: 0.6500, 4.0: 0.6020}
  tension_exterior:
    40 exterior: {3.5: 0.6082, 3.8: 0.5014}
    60 exterior: {3.5: 0.6010, 3.8: 0.5005}
    80 exterior: {3.5: 0.6050, 3.8: 0.5013}
    100 exterior: {3.5: 0.6123, 3.8: 0.5005}
    120 exterior: {3.5: 0.6206, 3.8: 0.5042}
  compression_interior:
    100 Tx28: {3.5: 0.752}
    120 Tx28: {3.5: 0.758}
thesis_moments:  # its Table 4-13, in kip-ft: DC, DW, and live with impact
  40 interior: [255.4, 54.5, 505.2]
  60 interior: [689.9, 170.3, 1078.3]
  80 interior: [1238.1, 293.0, 1540.2]
  100 interior: [2122.3, 433.0, 2089.0]
  120 interior: [3141.8, 587.1, 2534.2]
  40 exterior: [228.6, 43.5, 499.8]
  60 exterior: [571.0, 121.8, 1067.9]
  80 exterior: [1038.8, 211.6, 1524.4]
  100 exterior: [1841.6, 318.4, 2067.7]
  120 exterior: [2893.7, 513.7, 2786.6]
comparative: 0.7996  # its Table 4-17

# El-Tawil and Okeil, Tables 4, 6 and 7: kN·m, mm and MPa.
laminates:
  PS18: {mn: 4050, bias: 1.045, cov: 0.0284, beta: 3.93, strand_stress: 1130}
  PS18-D1: {mn: 3683, mn_damaged: 3557, thickness: 0.109, bias: 1.057, cov: 0.0237, beta: 3.34, phi: 0.936, strand_stress: 1170, strand_stress_damaged: 1220}
  PS18-D2: {mn: 3357, mn_damaged: 3059, thickness: 0.179, bias: 1.060, cov: 0.0226, beta: 2.70, phi: 0.875, strand_stress: 1270, strand_stress_damaged: 1390}
  PS18-D3: {mn: 3358, mn_damaged: 2584, thickness: 0.381, bias: 1.069, cov: 0.0208, beta: 2.77, phi: 0.884, strand_stress: 1410, strand_stress_damaged: 1590}
  PS24: {mn: 6756, bias: 1.044, cov: 0.0289, beta: 4.03, strand_stress: 1120}
  PS24-D1: {mn: 6095, mn_damaged: 5971, thickness: 0.109, bias: 1.056, cov: 0.0236, beta: 3.35, phi: 0.939, strand_stress: 1160, strand_stress_damaged: 1190}
  PS24-D2: {mn: 5606, mn_damaged: 5175, thickness: 0.198, bias: 1.060, cov: 0.0225, beta: 2.74, phi: 0.887, strand_stress: 1270, strand_stress_damaged: 1400}
  PS24-D3: {mn: 5607, mn_damaged: 4386, thickness: 0.430, bias: 1.068, cov: 0.0212, beta: 2.81, phi: 0.893, strand_stress: 1400, strand_stress_damaged: 1590}
  PS30: {mn: 10520, bias: 1.044, cov: 0.0287, beta: 4.24, strand_stress: 1120}
  PS30-D1: {mn: 9495, mn_damaged: 9374, thickness: 0.109, bias: 1.055, cov: 0.0242, beta: 3.52, phi: 0.954, strand_stress: 1150, strand_stress_damaged: 1170}
  PS30-D2: {mn: 8678, mn_damaged: 8220, thickness: 0.184, bias: 1.058, cov: 0.0228, beta: 2.81, phi: 0.899, strand_stress: 1240, strand_stress_damaged: 1350}
  PS30-D3: {mn: 8677, mn_damaged: 7078, thickness: 0.433, bias: 1.066, cov: 0.0213, beta: 2.88, phi: 0.905, strand_stress: 1360, strand_stress_damaged: 1540}
laminate_groups: {D1: 0.944, D2: 0.888, D3: 0.895, all: 0.910}

# Nowak and Iatsko, for prestressed concrete.
design_point:
  beta: about 3.5
  phi: {moment: "0.85", shear: "0.75"}
  gamma_precast: 1.05–1.10
  gamma_cast_in_place: 1.10–1.17
  gamma_wearing: from 1.03
  gamma_live: 1.40–1.55
  capacity: {moment: "+35 % (a misprint, probably of 3–5 %)", shear: "+5 %"}
