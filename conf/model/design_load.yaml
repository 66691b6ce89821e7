# @package _global_
# HL-93, without its impact.
loads:
  truck: {weights: [8 kip, 32 kip, 32 kip], spacings: [14 ft, 14 ft]}
  tandem: {weights: [25 kip, 25 kip], spacings: [4 ft]}
  lane: 0.64 kip/ft
