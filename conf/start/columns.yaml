# What each column of a starter table means, by the setting that takes the table.
# `quantity` chooses the unit in its header. A column without one holds text, a plain number or a list.
cases:
  name: {meaning: "Your name for the row. No two may be the same."}
  span: {quantity: span, meaning: "The simple span, between the bearings."}
  girder:
    meaning: "The section: Tx28 to Tx70, AASHTO-II to AASHTO-IV, WF36G to WF95G, or a box, slab or tee such as B27-48.
      Any name will do beside an outline."
  spacing: {quantity: span, meaning: "The distance between the girders' centres."}
  position: {meaning: "Which girder of the bridge this is: interior or exterior."}
  girders: {meaning: "How many girders the bridge has. Give it for an exterior girder, and for beams side by side."}
  tendon: {meaning: "The kind of tendon: steel_0.5 or steel_0.6 strand, or a CFRP cable such as cfcc_15.2."}
  tendons: {meaning: "How many tendons the girder has. They fill its rows from the bottom."}
  girder_strength: {quantity: stress, meaning: "The specified strength f'c of the girder's concrete."}
  transfer_strength: {quantity: stress, meaning: "The girder's strength f'ci when the tendons are released."}
  deck_strength: {quantity: stress, meaning: "The specified strength f'c of the deck's concrete."}
  deck_thickness: {quantity: size, meaning: "The thickness of the deck or the topping."}
  haunch: {quantity: size, meaning: "The depth of concrete between the top flange and the deck."}
  barrier_load: {quantity: line_load, meaning: "This girder's share of the barriers' weight."}
  overlay_thickness: {quantity: size, meaning: "The thickness of the wearing surface, with any future one."}
  noncomposite_load: {quantity: line_load, meaning: "A further load on the bare girder, such as that of deck forms."}
  overhang: {quantity: span, meaning: "From the exterior girder's centre to the edge of the deck."}
  barrier_width: {quantity: span, meaning: "The part of the overhang that is not roadway."}
  skew: {quantity: angle, meaning: "The skew of the supports. It is 0 for a square bridge."}
  moment_distribution: {meaning: "The lanes of moment that this girder carries, in place of the code's formulas."}
  shear_distribution: {meaning: "The lanes of shear that this girder carries, in place of the code's formulas."}
  prestress: {meaning: "The tendons' stress after all losses: a share of their strength, or a stress with its unit."}
  outline:
    quantity: size
    meaning: "A section of your own, as width@height from the soffit up, with semicolons between."
  strand_rows: {quantity: size, meaning: "The places that tendons may fill, as count@height, with semicolons between."}
  tendon_layout:
    quantity: size
    meaning: "The tendons that are there, as count@height, with semicolons between. It replaces their number."
  spans:
    quantity: span
    meaning: "The spans of girders that are made continuous, with semicolons between. Leave the simple span empty."
  jacking: {meaning: "The tendons' stress at the jack, as a share of their strength."}
  humidity: {quantity: percentage, meaning: "The mean relative humidity at the site, for the losses of prestress."}
  harped_tendons: {meaning: "How many of the tendons are harped."}
  harp_height: {quantity: size, meaning: "The harped tendons' height above the soffit, at the girder's end."}
  harp_point: {meaning: "Where the harped tendons join the others, as a share of the span."}
  debonded_tendons: {meaning: "How many of the tendons are debonded at the ends."}
  debond_length: {quantity: span, meaning: "How far they are debonded, from the girder's end."}
  stirrup_area: {quantity: area, meaning: "The area of all the legs of one stirrup."}
  stirrup_spacing:
    quantity: size
    meaning: "The distance between stirrups; or zones, as spacing@distance with the distance in the span's unit."
  diaphragms:
    quantity: force
    meaning: "Each diaphragm as weight@distance from the first bearing, with the distance in the span's unit."
  diaphragm_depth: {quantity: size, meaning: "The diaphragms' depth. With it, they help to share the traffic."}
  weight: {meaning: "How much the row counts, such as the number of bridges that are like it."}
  group: {meaning: "A label. With group_by=group, the rows of each label get a resistance factor of their own."}
  adtt: {meaning: "The trucks in a day, in one direction."}
  condition: {meaning: "The girder's condition: good, fair or poor, or its NBI rating from 0 to 9."}
  system_factor: {meaning: "The rating's factor for redundancy, in flexure."}
  lost_strands: {meaning: "How many strands are cut or corroded, counted from the bottom row up."}
  damage_from: {quantity: span, meaning: "Where the loss of strands starts, from the first bearing."}
  damage_to: {quantity: span, meaning: "Where the loss of strands ends, from the first bearing."}
  laminate_thickness: {quantity: size, meaning: "The whole thickness of the CFRP laminate, if it is already chosen."}
  laminate_strength: {quantity: stress, meaning: "The laminate's usable tensile strength."}
  laminate_modulus: {quantity: stress, meaning: "The laminate's modulus of elasticity."}
  ply_thickness: {quantity: size, meaning: "The thickness of one ply, which is the least laminate."}
  wrap_height: {quantity: size, meaning: "How far the laminate goes up each side. With 0 it covers the soffit alone."}

tests:
  name: {meaning: "Your name for the specimen."}
  measured: {quantity: moment, meaning: "The strength in the test. For a force or a stress, change the header's unit."}
  predicted: {quantity: moment, meaning: "The strength that the design model gives, with the measured materials."}
  mode: {meaning: "How it failed, such as tension or compression. Each mode gets its own statistics too."}
  source: {meaning: "Who tested it, or where the result is published."}

trucks:
  axles: {meaning: "How many axles the truck has. It shows whether a record was cut short."}
  gross: {quantity: force, meaning: "The truck's whole weight, as a check on the axles' sum."}
  weight_1: {quantity: force, meaning: "The weight on the front axle. The next columns give those behind it, in order."}
  weight_2: {quantity: force}
  weight_3: {quantity: force}
  weight_4: {quantity: force}
  weight_5: {quantity: force}
  spacing_1:
    quantity: span
    meaning: "The distance from the front axle to the second. The next columns go on from there."
  spacing_2: {quantity: span}
  spacing_3: {quantity: span}
  spacing_4: {quantity: span}
