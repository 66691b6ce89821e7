# @package _global_
concrete:
  crushing_strain: 0.003
  # The stress block is α₁ f'c over β₁c. α₁ = clip(0.85 − 0.02 (f'c − 10 ksi), 0.75, 0.85), by each specified f'c.
  block_stress: 0.85
  block_stress_min: 0.75
  block_stress_slope: 0.02
  block_stress_from: 10.0
  # β₁ = clip(0.85 − 0.05 (f'c − 4 ksi), 0.65, 0.85), by the deck's f'c.
  block_depth_max: 0.85
  block_depth_min: 0.65
  block_depth_slope: 0.05
  block_depth_from: 4.0
  # Fibres, all assumed. The coefficients multiply √f'c, in ksi.
  peak_stress: 0.85            # of f'c, as in the block
  modulus_coefficient: 1802.5  # 57,000 √psi
  rupture_coefficient: 0.24
  tension_fades_at: 10.0       # cracking strains

strand:
  law: ramberg_osgood          # bilinear; or power, the PCI formula, with which a catalogue strand has 28,500 ksi
  a: 0.025                     # El-Tawil and Okeil, for low-relaxation strand
  b: 118
  c: 10
  reference_modulus: 29000 ksi # of the strand that b is for. Other strands yield at the same share of their strength
  reference_strength: 270 ksi
  yield_ratio: 0.9             # of the bilinear law
  elongation: 0.035            # assumed strain at rupture

prestress: {cfrp: 0.55, steel: 0.6}  # assumed: stress over strength after losses, where the concrete is unstrained
# A girder with a higher prestress gets a warning. For steel the limit is 0.8 fpy.
# For CFRP it is UNCONFIRMED, after the 2018 AASHTO guide.
prestress_limit: {cfrp: 0.65, steel: 0.72}
environmental_factor: 1.0      # on the strength of CFRP tendons. UNCONFIRMED, after that guide, for inside concrete
release_strength: 0.75         # assumed: f'ci over f'c, for a case that gives no transfer_strength
fibres: 60
