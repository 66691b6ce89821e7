"""Ohio DOT's standard composite box beams (PSBDD-1-25), put through `girder_checks` and `design`.

The strand patterns are as transcribed in civilpy 0.6.1. That source gives no dead loads, debonding or stirrup sizes,
so jaxcal's defaults stand for them, on an interior beam of eight. Nothing is tuned.
"""

import warnings
from collections import Counter

import jaxcal

# By depth in inches, and by span in feet: the strands at 2, 4 and 6 in above the soffit.
PATTERNS = {
    17: {20: (8, 4, 0), 25: (10, 4, 0), 30: (10, 6, 0), 35: (12, 6, 0), 40: (12, 10, 0)} | {45: (12, 12, 0)},
    21: {30: (10, 6, 0), 35: (10, 8, 0), 40: (12, 6, 0), 45: (12, 6, 0), 50: (14, 8, 0)}
    | {55: (16, 10, 0), 60: (16, 14, 0)},
    27: {40: (12, 4, 0), 45: (12, 4, 0), 50: (12, 6, 0), 55: (14, 6, 0), 60: (16, 8, 0)}
    | {65: (16, 12, 0), 70: (16, 16, 0)},
    33: {50: (10, 4, 0), 55: (10, 6, 0), 60: (12, 6, 0), 65: (14, 8, 0), 70: (14, 12, 0)}
    | {75: (16, 14, 0), 80: (16, 18, 0), 85: (16, 18, 2)},
    42: {65: (12, 4, 0), 70: (14, 6, 0), 75: (14, 8, 0), 80: (14, 14, 0), 85: (16, 16, 0)}
    | {90: (16, 18, 0), 95: (16, 18, 2)},
}
MATERIALS = {"girder_strength": 7, "transfer_strength": 5, "deck_thickness": 5, "deck_strength": 4.5}
STRAND = {"tendon": "steel_0.5", "tendon_area": 0.167, "tendon_diameter": 0.5}


def main() -> None:
    warnings.simplefilter("ignore", jaxcal.JaxcalWarning)
    bare, as_drawn = [], []
    for depth, by_span in PATTERNS.items():
        for span, counts in by_span.items():
            beam = {"name": f"CB{depth} at {span} ft", "girder": f"B{depth}-48", "span": span, "spacing": 4}
            bare.append(beam | {"girders": 8} | MATERIALS | STRAND)
            layout = [(height, count) for height, count in zip((2, 4, 6), counts, strict=True) if count]
            as_drawn.append(bare[-1] | {"tendon_layout": layout})

    failing = jaxcal.run("girder_checks", cases=as_drawn, beta_precision=0.05).summary["failing"]
    print(f"{sum(not checks for checks in failing.values())} of {len(failing)} pass every check.")
    for check, count in Counter(check for checks in failing.values() for check in checks).most_common():
        print(f"  {check} fails in {count}: {', '.join(name for name in failing if check in failing[name])}")

    designs = jaxcal.run("design", cases=bare, beta_precision=0.05).rows
    ohios = [sum(count for _, count in case["tendon_layout"]) for case in as_drawn]
    fewer = [own - row["tendons"] for own, row in zip(ohios, designs, strict=True) if row["tendons"]]
    print(f"{len(fewer)} have a design. Ohio's has so many more strands, in so many beams:")
    print(" ", dict(sorted(Counter(fewer).items())))


if __name__ == "__main__":
    main()
