# What `--starter` writes for each experiment. columns.yaml says what the columns mean.
#   key                the setting that takes the file
#   rows               the examples, whose keys are the columns. A bare number is in US units
#   trucks             in place of rows: how many records to invent, and from which seed
#   document           in place of rows: a file of this folder, which is copied
#   optional           lists of other columns that the experiment takes
#   advice, caution    what the user is told. A caution also stands above the header, so it must hold no comma
#   converts_no_units  the run would warn of units=si
#   settings           for an experiment that takes no file: some to try

design:
  key: cases
  advice: Give each girder a row. Unless you add the column tendon, each is designed both in steel and in CFRP.
  rows:
    - {name: Mill Lane, span: 80, girder: Tx46, spacing: 8, position: interior, girder_strength: 8, deck_strength: 4,
       deck_thickness: 8, haunch: 2, overlay_thickness: 2, barrier_load: 0.15}
  optional:
    - [tendon]
    - &layout [position, girders, overhang, barrier_width, skew]
    - &section [girder_strength, deck_strength, deck_thickness, haunch, outline, strand_rows]
    - &loads [overlay_thickness, barrier_load, noncomposite_load, moment_distribution]
    - &whole [shear_distribution, spans, transfer_strength, jacking, humidity]

girder_checks:
  key: cases
  advice: Give each girder a row, as it is drawn.
  rows:
    - &drawn {name: Mill Lane, span: 90, girder: AASHTO-IV, spacing: 8, position: interior, tendon: steel_0.6,
       tendons: 28, harped_tendons: 6, harp_height: 49, stirrup_area: 0.4, stirrup_spacing: 12, girder_strength: 8,
       transfer_strength: 6, deck_strength: 4, deck_thickness: 8, haunch: 2, overlay_thickness: 2, barrier_load: 0.15}
  optional: [&profile [tendon_layout, harp_point, debonded_tendons, debond_length], [lost_strands, damage_from, damage_to], *layout,
    *section, *loads, *whole]

rating:
  key: cases
  advice: Give each girder a row, as it stands today. It is rated for the design, legal and emergency vehicles.
  rows:
    - {<<: *drawn, adtt: 800, condition: good}
  optional:
    - [system_factor, lost_strands, damage_from, damage_to]
    - [laminate_thickness, laminate_strength, laminate_modulus, wrap_height]
    - *profile
    - *layout
    - *section
    - *loads
    - *whole

assess:
  key: cases
  advice: Give each girder a row, with the tendons that it has.
  rows:
    - {name: Mill Lane, span: 80, girder: Tx34, spacing: 9, position: interior, tendon: cfcc_15.2, tendons: 38,
       girder_strength: 8, deck_strength: 4, deck_thickness: 8, haunch: 2, overlay_thickness: 2, barrier_load: 0.15}
  optional: [[tendon_layout, prestress], [lost_strands, damage_from, damage_to], *layout, *section, *loads]

bridge:
  key: cases
  advice: Give each bridge a row. If you leave its tendons empty, it gets those that the code asks for in flexure.
  rows:
    - {name: Mill Lane, span: 100, girder: Tx54, spacing: 8, girders: 5, overhang: 3, skew: 0, tendon: steel_0.6,
       tendons: 28, girder_strength: 8, deck_strength: 4, deck_thickness: 8, haunch: 2, overlay_thickness: 2,
       barrier_load: 0.15}
  optional: [[barrier_width, diaphragms, diaphragm_depth, noncomposite_load, tendon_layout], *section]

laminate_repair: &repair
  key: cases
  advice: Give each damaged girder a row. Unless you add the column laminate_thickness, the laminate is sized for you.
  rows:
    - {name: Mill Lane, span: 80, girder: Tx40, spacing: 8, tendon: steel_0.5, tendons: 32, lost_strands: 8,
       laminate_strength: 300, laminate_modulus: 33000, ply_thickness: 0.0065, wrap_height: 16, girder_strength: 7,
       deck_strength: 4, deck_thickness: 8, overlay_thickness: 2, barrier_load: 0.15}
  optional: [[laminate_thickness, tendon_layout, prestress], *layout, *section, *loads]

moment_curvature: *repair

calibrate:
  key: cases
  advice: Give each girder a row. The factor is for flexure, unless you add a setting such as check=shear.
  rows:
    - &to_calibrate {name: Mill Lane, span: 80, girder: Tx40, spacing: 9, position: interior, tendon: steel_0.6,
       girder_strength: 8, deck_strength: 4, deck_thickness: 8, haunch: 2, overlay_thickness: 2, barrier_load: 0.15}
  optional: [*layout, *section, *loads, *whole]

fit_factors:
  key: cases
  advice: Give a row to each kind of girder that the factors must cover. A fit is only as wide as its rows.
  rows:
    - &short {name: short, span: 60, girder: Tx34, spacing: 8, position: interior, tendon: cfcc_15.2, deck_thickness: 8,
       barrier_load: 0.15, weight: 30}
    - {<<: *short, name: medium, span: 80, girder: Tx40, weight: 40}
    - {<<: *short, name: medium and wide, span: 80, girder: Tx46, spacing: 10, weight: 15}
    - {<<: *short, name: long, span: 100, girder: Tx54, weight: 15}
  optional: [[group, prestress], *layout, *section, *loads]

sensitivity: &midspan
  key: cases
  advice: Give each girder a row. The number of its tendons is found for you.
  rows:
    - &cfrp {<<: *to_calibrate, girder: Tx34, tendon: cfcc_15.2}
  optional: [[prestress], *layout, *section, *loads]

optimal_target:
  <<: *midspan
  advice: Give each girder a row. The costs are settings, such as costs.failure=10.
  rows:
    - {<<: *to_calibrate, span: 60, girder: Tx46, spacing: 8}

tension_interior:
  <<: *midspan
  rows:
    - {<<: *cfrp, girder: Tx46, spacing: 8, prestress: 0.5}

tension_exterior:
  <<: *midspan
  rows:
    - {<<: *cfrp, span: 120, girder: Tx70, spacing: 8, position: exterior, overlay_thickness: 3.5, barrier_load: 0.3,
       girders: 5, overhang: 3, barrier_width: 1}

compression_interior:
  <<: *midspan
  advice: Give each girder a row. Its concrete crushes first only if it is shallow for its span, and has large tendons.
  rows:
    - {<<: *cfrp, span: 100, girder: Tx28, spacing: 8.5, tendon: cfcc_35.5, haunch: 0, girder_strength: 10,
       transfer_strength: 9}

design_point_factors:
  key: cases
  advice: Give a row to each kind of girder that the factors must cover. Only its loads are taken, and not its tendons.
  rows:
    - &loaded {name: short, span: 60, girder: AASHTO-II, spacing: 8, position: interior, deck_thickness: 8,
       overlay_thickness: 2, barrier_load: 0.15}
    - {<<: *loaded, name: medium, span: 90, girder: AASHTO-IV}
    - {<<: *loaded, name: long, span: 120, girder: AASHTO-V}
  optional: [[weight, haunch, outline, shear_distribution], *layout, *loads]

live_load:
  key: trucks
  caution: These trucks are INVENTED and are the traffic of no road. Replace them all with your own.
  advice: >-
    Give each truck a row, and leave empty the axles that it lacks. For longer trucks add weight_6, spacing_5 and so
    on. A bias that can be trusted needs over 10,000 trucks.
  trucks: {records: 12000, seed: 1}

professional_factor:
  key: tests
  converts_no_units: true
  caution: These results are INVENTED and come from no test. Replace them all with your own.
  advice: >-
    Give each test a row. The same file, as tests=FILE, gives a calibration the bias and the scatter of its model of
    strength.
  rows:
    - {name: A1, measured: 157, predicted: 146, mode: tension}
    - {name: A2, measured: 139, predicted: 146, mode: tension}
    - {name: A3, measured: 177, predicted: 152, mode: tension}
    - {name: A4, measured: 164, predicted: 152, mode: tension}
    - {name: B1, measured: 225, predicted: 200, mode: tension}
    - {name: B2, measured: 198, predicted: 200, mode: tension}
    - {name: B3, measured: 258, predicted: 213, mode: tension}
    - {name: B4, measured: 218, predicted: 213, mode: tension}
    - {name: C1, measured: 336, predicted: 280, mode: compression}
    - {name: C2, measured: 296, predicted: 280, mode: compression}
    - {name: C3, measured: 347, predicted: 304, mode: compression}
    - {name: C4, measured: 294, predicted: 304, mode: compression}
  optional: [[source]]

check:
  key: check
  converts_no_units: true
  document: check.yaml
  advice: Its statistics are invented. Put your own member's variables, resistance and loads in place of the example's.

reliability:
  key: problem
  converts_no_units: true
  document: problem.yaml
  advice: Its statistics are invented. Put your own variables and limit state in place of the example's.

comparative:
  settings: [new.bias=1.1, new.cov=0.12]

post_tensioned:
  settings: [problem.variables.P.mean=5000, problem.variables.w=60]

benchmark:
  settings: [girders=16, repeats=1]
