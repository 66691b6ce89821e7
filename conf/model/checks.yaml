# @package _global_
# The code's checks along a whole girder, after AASHTO LRFD as open implementations have it. No compliance is claimed.
# UNCONFIRMED marks what no source at hand showed.
checks:
  phi:
    cfrp: 0.75                   # UNCONFIRMED, after the 2018 AASHTO guide
    steel: 1.0                   # at a net tensile strain of 0.005 or more, falling to
    steel_in_compression: 0.75   # this at 0.002
    deck_bars: 0.9               # over a pier, in place of `steel`. Its strain limits rise with bars.strength
    shear: 0.9
    shear_where_debonded: 0.85   # over the length where any tendon is debonded
  jacking_limit: {cfrp: 0.7, steel: 0.75}  # of the strength. UNCONFIRMED for CFRP
  bonded_top_bars: true          # a case without top bars is assumed to have those needed at release; see its row
  exposure: moderate             # or severe, which halves the tension allowed in service
  service_live_factor: 0.8       # Service III, without elastic gains
  dual_tandem: true              # over a pier, HL-93 is also two tandems 26 to 40 ft apart, with the lane load
  cracking_dead_load: true       # Mcr has the term in Mdnc
  debonded_development: 2.0      # κ of a debonded tendon, where a bonded one has 1.6
  # For shear. `dv` is the code's: dv from the support's face. A number is in composite depths from the bearing, and
  # 0.72, the least that dv can be, is on the safe side of that.
  critical_section: 0.72
  least_moment: true             # in shear, Mu is at least |Vu − Vp|·dv
  locked_in: 0.933333333333      # fpo over the jacking stress: 0.7 fpu at 0.75 fpu, and assumed in proportion
  aggregate: 0.75 in             # assumed. It matters only below the minimum stirrups

# What a design may choose from. All of it is assumed.
detailing:
  stirrup_area: 0.4 in2          # all legs; unless a case gives its own
  stirrup_spacings: [24 in, 21 in, 18 in, 15 in, 12 in, 9 in, 6 in, 4 in]
  most_zones: 3                  # of stirrups, in each half of the span
  most_top_tendons: 8            # unless a case gives its own
  deck_bar_step: 0.2 in2         # the bars over a pier are a multiple of this, at half the deck's thickness
  most_harped: 0.5               # of the tendons
  harp_cfrp: false               # a hold-down weakens CFRP, and that is not modelled
  most_debonded: 0.45
  debond_lengths: [0.05, 0.1, 0.15, 0.2]  # of the longest step, in spans
