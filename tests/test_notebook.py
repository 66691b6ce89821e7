"""What a notebook's user meets: DataFrames, reprs, plots, warnings and progress."""

import io
import re
import sys

import numpy as np
import pandas as pd
import pytest
from helpers import EIGHTY, EXAMPLES, ROOT, cases, normal

import jaxcal
from jaxcal.reporting import meter
from jaxcal.reporting.meter import progress_display
from jaxcal.support.notices import on_compiling


def test_a_dataframe_with_blanks_is_a_table():
    columns = {"Span (m)": [26, 30.5], "girder": ["Tx46", "Tx54"], "spacing": [8, 9], "haunch": [np.nan, 2]}
    columns |= {"tendons": pd.array([None, 30], "Int64"), "position": ["exterior", None], "county": ["a", "b"]}
    warnings = []
    north, south = cases(pd.DataFrame(columns, index=["north", "south"]), warnings)
    assert (north.name, north.span, north.haunch, north.tendons) == ("north", pytest.approx(26 / 0.0254), 0, None)
    assert (south.haunch, south.tendons, south.position) == (2, 30, "interior") and "'county'" in warnings[0]
    with pytest.raises(jaxcal.InputError, match=r"cases, row 1.*span: is missing"):
        cases(pd.DataFrame([EIGHTY, EIGHTY | {"name": "b", "span": None}]))


def test_dataframes_of_cases_and_trucks_give_what_their_files_give(tmp_path):
    settings = {"resistance": "bias_cov", "units": "si"}
    by_file, by_frame = (
        jaxcal.run("fit_factors", cases=c, **settings)
        for c in (EXAMPLES / "cases/bridges.csv", pd.read_csv(EXAMPLES / "cases/bridges.csv"))
    )
    assert by_frame.rows == by_file.rows and by_frame.save(tmp_path).exists()
    trucks = pd.DataFrame(
        {"w1": 12, "w2": np.random.default_rng(1).normal(25, 3, 400), "w3": np.nan, "s1": 14, "s2": np.nan}
    )
    trucks.to_csv(tmp_path / "trucks.csv", index=False)
    assert jaxcal.run("live_load", trucks=trucks).rows == jaxcal.run("live_load", trucks=tmp_path / "trucks.csv").rows


def test_variables_and_correlations_as_dataframes():
    variables = pd.DataFrame(
        {"distribution": "normal", "mean": [10, 4], "std": [1, np.nan], "cov": [None, 0.3]}, index=["R", "S"]
    )
    correlation = pd.DataFrame([[1, 0.5], [0.5, 1]], index=["S", "R"], columns=["S", "R"])
    results = jaxcal.reliability_of("R - S", variables, correlation=correlation)
    assert results.to_frame()["beta"].tolist() == pytest.approx([6 / 1.24**0.5])


@pytest.fixture(scope="module")
def results():
    return jaxcal.reliability_of("R - t", {"R": normal(5), "t": range(1, 4), "b": 1}, experiment_name="<i>x")


def test_reprs_and_plots(results, tmp_path):
    assert repr(results).startswith("<Results of <i>x: 3 rows, 1 warning. β = 2.000") and len(repr(results)) < 250
    assert "<td>4.0000 ± 0.0000</td>" in results._repr_html_() and "does not use b" in results._repr_html_()
    figure = results.plot()
    assert figure.axes[0].lines[0].get_ydata() == pytest.approx([4, 3, 2]) and "<svg" in figure._repr_svg_()
    figure.savefig(io.BytesIO(), format="png")
    with pytest.raises(jaxcal.InputError, match="choose from along, margin"):
        results.plot("other")
    loaded = jaxcal.load_results(results.save(tmp_path).parent)
    assert loaded.to_frame().equals(results.to_frame()) and loaded.plot().axes and "<table>" in loaded._repr_html_()


def test_a_name_is_never_markup():
    results = jaxcal.run("fit_factors", resistance="bias_cov", cases=[EIGHTY | {"name": "<script>", "tendons": 3}])
    assert "&lt;script&gt;" in results._repr_html_() and "<script>" not in results._repr_html_()


def test_pandas_is_optional(results, monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        results.to_frame()


def test_warnings_point_at_the_callers_line():
    with pytest.warns(jaxcal.JaxcalWarning, match="does not use y") as caught:
        jaxcal.reliability_of("x", {"x": normal(3), "y": 1}, method="linear")
    assert caught[0].filename == __file__


def test_only_a_long_call_shows_progress(capsys, monkeypatch):
    def call(**settings):
        jaxcal.reliability_of(lambda x: float(x), {"x": normal(3)}, target_cov=0.1, **settings)
        return capsys.readouterr().err

    monkeypatch.setattr(meter.time, "monotonic", lambda: 0.0)
    assert call() == ""
    monkeypatch.setattr(meter.time, "monotonic", iter(range(10**6)).__next__)
    assert re.search(r"Evaluations of the model: \d+ of 20000", call())
    assert call(progress=False) == ""


@pytest.mark.slow
def test_the_example_notebook_runs(tmp_path):
    import nbclient
    import nbformat

    notebook = nbformat.read(ROOT / "experiments/tour.ipynb", 4)
    nbclient.NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    kinds = {kind for cell in notebook.cells for output in cell.get("outputs", ()) for kind in output.get("data", ())}
    assert {"text/html", "image/svg+xml"} <= kinds and (tmp_path / "girders/report.html").exists()


def test_the_display_says_once_that_it_compiles_and_whether_that_happens_once(capsys):
    with progress_display(True):
        for is_kept in (True, True, False):
            on_compiling[-1](is_kept)
    assert [line.strip() for line in capsys.readouterr().err.strip().splitlines()] == [
        "Compiling. This happens once, and later runs reuse it.",
        "Compiling for this run.",
    ]
