"""The thesis's girder and its stepped procedure in plain, vectorised NumPy.

It shares no mechanics with jaxcal: it reads the catalogue, and works every tendon row and the whole outline
for itself. The benchmarks time it, and the tests check jaxcal against it. Run it to print the stepped φ.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import yaml
from scipy.optimize import brentq
from scipy.special import ndtri

CATALOGUE = Path(__file__).resolve().parents[2] / "conf" / "catalogue"
GIRDERS = yaml.safe_load((CATALOGUE / "girders.yaml").read_text(encoding="utf-8"))
TENDONS = yaml.safe_load((CATALOGUE / "tendons.yaml").read_text(encoding="utf-8"))
THESIS_BRIDGES = [
    (40, "Tx28", 20 / 3),
    (60, "Tx28", 28 / 3),
    (80, "Tx34", 9),
    (100, "Tx54", 8.5),
    (120, "Tx62", 26 / 3),
]
CHUNK = 8192  # keeps every temporary in the cache
HALVINGS = 24  # with these, the force residual meets jaxcal's tolerance of 1e-5
NAMES = (
    *("deck_thickness", "girder_height", "tendon_arm", "web_thickness", "tendon_area", "tendon_strength"),
    *("tendon_modulus", "deck_strength", "girder_strength", "professional", "precast_load"),
    *("cast_in_place_load", "wearing_load", "live_load", "distribution_factor"),
)


@dataclass
class Bridge:
    """Spans in feet, sections in inches, moments in kip-ft. The deck is 8 in of 4 ksi, on an 8 ksi girder."""

    span: float
    girder: str
    spacing: float
    tendon: str = "cfcc_15.2"
    exterior: bool = False
    prestress: float = 0.55

    def __post_init__(self) -> None:
        shape, span, spacing = GIRDERS[self.girder], self.span, self.spacing
        heights, self.widths = np.array(shape["outline"], float)[::-1].T.copy()
        self.height, self.depths = heights[0], heights[0] - heights
        self.row_heights, self.positions = np.array(shape["strand_rows"], float).T.copy()
        self.deck_width = 12 * (spacing / 2 + 3 if self.exterior else spacing)

        area, centroid, inertia = shape["tabulated"]
        stiffness = (2**0.5 * (inertia + area * (self.height - centroid + 4) ** 2) / (12 * span * 8**3)) ** 0.1
        one_lane = 0.06 + (spacing / 14) ** 0.4 * (spacing / span) ** 0.3 * stiffness
        two_lanes = 0.075 + (spacing / 9.5) ** 0.6 * (spacing / span) ** 0.2 * stiffness
        lanes = (0.77 + 2 / 9.1) * two_lanes if self.exterior else max(one_lane, two_lanes)
        uniform = span**2 / 8
        axles = max(8 * span + 40 * max(span / 4 - 7, 0), 12.5 * span - 50)
        paved = spacing / 2 + 2 if self.exterior else spacing
        self.dead = uniform * np.array([0.15 * area / 144, 0.15 * self.deck_width * 8 / 144, 0.14 * paved * 3.5 / 12])
        self.live = lanes * (axles + 0.64 * uniform)
        self.mu = self.dead @ [1.25, 1.25, 1.5] + 1.75 * lanes * (1.33 * axles + 0.64 * uniform)

        concrete = np.polyval([-0.0081, 0.1509, -0.9338, 3.0649], [4, 8])
        live = 0.85 * 1.1 * np.interp(span, [40, 60, 80, 100, 120], [1.35, 1.32, 1.32, 1.31, 1.29])
        eta, eta_cov = (1.208, 0.221) if self.exterior else (1.109, 0.104)
        self.bias = np.array([1, 1, 0.99, 1.01, 1, 1.1, 1.04, *concrete, 1.091, 1.03, 1.05, 1, live, eta])
        self.cov = np.array(
            [0.4 / 8, 0.4 / self.height, 0.04, 0.04, 0.03, 0.1, 0.08, 0.1, 0.1, 0.163, 0.08, 0.1, 0.25, 0.18, eta_cov]
        )

    def filled_rows(self, tendons: float) -> tuple[np.ndarray, np.ndarray]:
        counts = np.clip(tendons - (np.cumsum(self.positions) - self.positions), 0, self.positions)
        return self.row_heights[counts > 0], counts[counts > 0]

    def capacity(self, x: np.ndarray, tendons: float) -> np.ndarray:
        """M_R for factors of shape (variables, samples); NaN without equilibrium."""
        tendon = TENDONS[self.tendon]
        deck, stretch, deck_strength = 8 * x[0], x[1], 4 * x[7]
        total_depth = deck + self.height * stretch
        heights, counts = self.filled_rows(tendons)
        arms = x[2] * (total_depth - heights[:, None])
        stiffness = tendon["area"] * x[4] * tendon["modulus"] * x[6]
        rupture = tendon["strength"] / tendon["modulus"]
        prestrain = self.prestress * rupture
        spare = rupture * x[5] / x[6] - prestrain
        beta1 = np.clip(0.85 - 0.05 * (deck_strength - 4), 0.65, 0.85)
        deck_force, girder_stress = 0.85 * deck_strength * self.deck_width, 0.85 * 8 * x[8]
        web = self.widths.min()
        slices = []
        for top, bottom, upper, lower in zip(self.depths, self.depths[1:], self.widths, self.widths[1:], strict=False):
            slices.append(
                (top, bottom - top, upper * x[3] if upper == lower == web else upper, (lower - upper) / (bottom - top))
            )

        def pulls(c: np.ndarray) -> np.ndarray:
            curvature = np.where(c < arms[0], np.minimum(spare / (arms[0] - c), 0.003 / c), 0.003 / c)
            return np.maximum(prestrain + curvature * (arms - c), 0)

        def push(c: np.ndarray, with_moment: bool = False) -> tuple[np.ndarray, np.ndarray]:
            block = beta1 * c
            in_deck, in_girder = np.minimum(block, deck), (block - deck) / stretch
            area, first_moment, deepest = 0.0, 0.0, in_girder.max()
            for top, thickness, width, taper in slices:
                if top >= deepest:
                    break
                t = np.clip(in_girder - top, 0, thickness)
                piece = t * (width + taper / 2 * t)
                area = area + piece
                if with_moment:
                    first_moment = first_moment + top * piece + t * t * (width / 2 + taper / 3 * t)
            force = deck_force * in_deck + girder_stress * stretch * area
            if not with_moment:
                return force, force
            return force, deck_force * in_deck**2 / 2 + girder_stress * stretch * (deck * area + stretch * first_moment)

        c, step = total_depth / 2, total_depth / 4
        for _ in range(HALVINGS):
            c = c - np.copysign(step, push(c)[0] - stiffness * (counts @ pulls(c)))
            step = step / 2
        strains, (force, moment) = pulls(c), push(c, with_moment=True)
        balanced = np.abs(force - stiffness * (counts @ strains)) <= 1e-5 * force
        return np.where(balanced, (stiffness * (counts @ (strains * arms)) - moment) / 12, np.nan)

    def nominal(self, tendons: float) -> float:
        return float(self.capacity(np.ones((len(NAMES), 1)), tendons)[0])

    def design(self, phi: float) -> float | None:
        counts = np.arange(2, self.positions.sum() + 1, 2)
        enough = next((count for count in counts if phi * self.nominal(count) >= self.mu), None)
        return enough and brentq(lambda n: phi * self.nominal(n) - self.mu, max(enough - 2, 0.5), enough, xtol=1e-6)

    def limit_state(self, u: np.ndarray, tendons: float) -> np.ndarray:
        """Times η, so that η ≤ 0 fails; and −1 for a sample without equilibrium."""
        x = self.bias[:, None] * (1 + self.cov[:, None] * u)
        margin = x[9] * self.capacity(x, tendons) - self.dead @ x[10:13]
        return np.nan_to_num((np.maximum(x[14], 0) * margin - self.live * x[13]) / self.mu, nan=-1.0)

    def count_failures(self, tendons: float, samples: int, generator: np.random.Generator) -> int:
        sizes = [min(CHUNK, samples - done) for done in range(0, samples, CHUNK)]
        return sum(
            int(np.sum(self.limit_state(generator.standard_normal((len(NAMES), n)), tendons) <= 0)) for n in sizes
        )


def stepped(bridge: Bridge, targets: list[float], generator: np.random.Generator) -> np.ndarray:
    """As in the thesis: φ from 1 to 0.5 in steps of 0.05, with 10⁶ samples at each, then interpolation."""
    phis, betas = [], []
    for phi in np.linspace(1, 0.5, 11):
        if tendons := bridge.design(phi):
            phis.append(phi)
            betas.append(-ndtri(bridge.count_failures(tendons, 10**6, generator) / 10**6))
    return np.interp(targets, np.maximum.accumulate(betas), phis)


if __name__ == "__main__":
    for span, girder, spacing in THESIS_BRIDGES:
        print(span, stepped(Bridge(span, girder, spacing), [3.5, 3.8, 4.0], np.random.default_rng(span)).round(3))
