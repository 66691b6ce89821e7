# Rating vehicles of AASHTO's Manual for Bridge Evaluation, and FHWA's emergency vehicles. In kip and ft.
Type 3: {level: legal, weights: [16, 17, 17], spacings: [15, 4]}
3S2: {level: legal, weights: [10, 15.5, 15.5, 15.5, 15.5], spacings: [11, 4, 22, 4]}
3-3: {level: legal, weights: [12, 12, 12, 16, 14, 14], spacings: [15, 4, 15, 16, 4]}
SU4: {level: legal, weights: [12, 8, 17, 17], spacings: [10, 4, 4]}
SU5: {level: legal, weights: [12, 8, 8, 17, 17], spacings: [10, 4, 4, 4]}
SU6: {level: legal, weights: [11.5, 8, 8, 17, 17, 8], spacings: [10, 4, 4, 4, 4]}
SU7: {level: legal, weights: [11.5, 8, 8, 17, 17, 8, 8], spacings: [10, 4, 4, 4, 4, 4]}
# A notional load, which screens for the four above. Its first spacing is 6 to 14 ft, and the least governs a simple span.
NRL: {level: legal, weights: [6, 8, 8, 17, 17, 8, 8, 8], spacings: [6, 4, 4, 4, 4, 4, 4], stands_for: [SU4, SU5, SU6, SU7]}
EV2: {level: emergency, weights: [24, 33.5], spacings: [15]}
EV3: {level: emergency, weights: [24, 31, 31], spacings: [15, 4]}
