"""Plots as SVG."""

import contextlib
import io
import warnings
from collections.abc import Iterator

import matplotlib
from matplotlib.axes import Axes
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure

from jaxcal.reporting.findings import Plot, Series, printable

# Okabe and Ito's colours, which stay apart for colour-blind readers, then three more.
_COLOURS = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#cc79a7",
    "#e69f00",
    "#56b4e9",
    "#222222",
    "#882255",
    "#999933",
    "#332288",
)
_STYLE = {
    "font.size": 9.0,
    "font.sans-serif": ["DejaVu Sans", "Verdana"],
    "text.parse_math": False,  # a $ in a user's name is a dollar
    "svg.fonttype": "none",
    "svg.hashsalt": "jaxcal",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.grid": True,
    "grid.color": "#e8e8e8",
}
_WIDTH, _HEIGHT, _CHARACTER = 7.6, 3.7, 0.078  # inches


def _label(text: object) -> str:
    label = printable(str(text))
    return label if len(label) <= 36 else label[:35] + "…"


def _draw(axes: Axes, series: Series, colour: str) -> object:
    x, y = series.x, series.y
    match series.kind:
        case "line" | "dashed":
            return axes.plot(x, y, "-" if series.kind == "line" else "--", color=colour, linewidth=1.4)[0]
        case "points":
            for note, *point in zip(series.notes, x, y, strict=False):
                side = {"xytext": (0, -12), "ha": "right"} if point[0] == max(x) else {"xytext": (6, -7)}
                axes.annotate(_label(note), tuple(point), textcoords="offset points", fontsize=8, **side)
            return axes.plot(x, y, "o", color=colour, markersize=2.5 if len(x) > 30 else 4.5)[0]
        case "area":
            return axes.fill_between(x, y, color=colour, alpha=0.45, linewidth=0, step="mid")
        case "shape":
            return axes.fill(x, y, facecolor=colour, alpha=0.25, edgecolor="black")[0]
        case "bars":
            axes.set_yticks(range(len(y)), [_label(name) for name in y])
            axes.set_ylim(len(y) - 0.4, -0.6)
            axes.grid(visible=False, axis="y")
            return axes.barh(range(len(y)), x, color=colour, alpha=0.85)
    rule, positions = (axes.axhline, y) if series.kind == "level" else (axes.axvline, x)
    return [rule(position, color="#666666", linewidth=0.9, linestyle=":") for position in positions][-1]


@contextlib.contextmanager
def _styled() -> Iterator[None]:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph")  # the reader's own fonts draw the text
        yield


class Picture(Figure):
    """A notebook shows it, without pyplot."""

    def _repr_svg_(self) -> str:
        with _styled():
            output = io.StringIO()
            FigureCanvasSVG(self).print_svg(output, metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
        return output.getvalue()


def to_figure(plot: Plot) -> Picture:
    with _styled():
        # Margins from the labels' lengths: a layout engine would draw everything twice.
        bar_labels = [len(_label(name)) for series in plot.series if series.kind == "bars" for name in series.y]
        left = 0.3 + _CHARACTER * max(bar_labels, default=7)
        longest = max(len(_label(series.label)) for series in plot.series)
        right = 0.7 + _CHARACTER * longest if longest else 0.3
        figure = Picture((_WIDTH, _HEIGHT))
        axes = figure.add_axes((left / _WIDTH, 0.13, 1 - (left + right) / _WIDTH, 0.74))
        legend = []
        for index, series in enumerate(plot.series):
            artist = _draw(axes, series, _COLOURS[(index if series.colour is None else series.colour) % len(_COLOURS)])
            if series.label:
                legend.append((artist, _label(series.label)))
        if legend:
            figure.legend(*zip(*legend, strict=True), loc="upper right", bbox_to_anchor=(1, 0.92), frameon=False)
        figure.text(0.01, 0.94, printable(plot.title)[:95], fontsize=10.5, fontweight="bold")
        axes.set(xlabel=printable(plot.x_label), ylabel=printable(plot.y_label))
        if plot.to_scale:
            axes.set_aspect("equal")
    return figure
