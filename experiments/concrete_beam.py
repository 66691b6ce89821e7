"""φ for a reinforced-concrete floor beam in flexure, in N and mm. The statistics are invented, to show the method."""

import jaxcal
from jaxcal import Variable


def resistance(steel, fy, fc, d, model, b):
    block = steel * fy / (0.85 * fc * b)
    return model * steel * fy * (d - block / 2)


BEAM = jaxcal.Check(
    variables={
        "live": Variable("gumbel", nominal=20.0, bias=1.0, cov=0.25),  # N/mm, the largest in 50 years
        "dead": Variable("normal", nominal=25.0, bias=1.05, cov=0.10),
        "fy": Variable("lognormal", nominal=420.0, bias=1.13, cov=0.05),
        "fc": Variable("lognormal", nominal=30.0, bias=1.15, cov=0.12),
        "d": Variable("normal", nominal=540.0, bias=0.99, cov=0.04),
        "model": Variable("normal", nominal=1.0, bias=1.02, cov=0.06),
    },
    parameters={"b": 350.0, "span": 7000.0},
    design=("steel", 300.0, 6000.0),  # mm²
    resistance=resistance,
    loads={"dead": lambda dead, span: dead * span**2 / 8, "live": lambda live, span: live * span**2 / 8},
    factors={"phi": 0.9, "gamma_dead": 1.2, "gamma_live": 1.6},
    exact="model",
)

if __name__ == "__main__":
    results = jaxcal.calibrate_check(BEAM, target_betas=[3.0, 3.5])
    print(results.summary["headline"], results.save("outputs/concrete_beam"))
