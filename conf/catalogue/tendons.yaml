# Area in in², diameter in inches, strength and modulus in ksi.
# Carbon fibre composite cable: Enomoto and Ushijima (2012), from Table 4-10 of the CFRP-tendon thesis.
cfcc_7.5: {material: cfrp, area: 0.048, strength: 354.433, modulus: 22480.85, diameter: 0.295}
cfcc_10.5: {material: cfrp, area: 0.090, strength: 353.812, modulus: 22480.85, diameter: 0.413}
cfcc_12.5: {material: cfrp, area: 0.118, strength: 351.144, modulus: 22480.85, diameter: 0.492}
cfcc_15.2: {material: cfrp, area: 0.179, strength: 338.756, modulus: 22480.85, diameter: 0.598}
cfcc_17.2: {material: cfrp, area: 0.234, strength: 335.958, modulus: 22480.85, diameter: 0.677}
cfcc_20.5: {material: cfrp, area: 0.320, strength: 222.269, modulus: 19870.17, diameter: 0.807}
cfcc_25.5: {material: cfrp, area: 0.472, strength: 222.293, modulus: 19870.17, diameter: 1.004}
cfcc_28.5: {material: cfrp, area: 0.622, strength: 214.844, modulus: 19870.17, diameter: 1.122}
cfcc_35.5: {material: cfrp, area: 0.916, strength: 206.321, modulus: 18419.79, diameter: 1.398}
cfcc_40: {material: cfrp, area: 1.238, strength: 217.911, modulus: 21030.47, diameter: 1.575}
# Grade 270 low-relaxation strand, with the modulus that goes with its Ramberg–Osgood constants.
steel_0.5: {material: steel, area: 0.153, strength: 270, modulus: 29000, diameter: 0.5}
steel_0.6: {material: steel, area: 0.217, strength: 270, modulus: 29000, diameter: 0.6}
