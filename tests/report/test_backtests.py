"""Loading and drawing a backtest."""

import shutil
from pathlib import Path

import eboc
import h5py
import numpy as np
import pytest
from eboc._command import main
from eboc._figures import charts

FORMATS = Path(__file__).resolve().parents[1] / "formats"
STORED = FORMATS / "backtest-1.h5"


@pytest.fixture(scope="module")
def backtest():
    return eboc.load_backtest(STORED)


def test_a_backtest_of_version_1_loads(backtest):
    assert (backtest.history, backtest.batch, backtest.steps, backtest.skipped) == (4, 4, 11, 1)
    assert list(backtest.methods) == ["bayes", "hasty"]
    assert backtest.date[0] == np.datetime64("2024-01-05")
    assert (backtest.period[0], backtest.regime[0]) == ("early", "busy")
    assert backtest.warnings[0][0] == "solver"
    bayes, hasty = backtest.methods.values()
    order, lost = bayes.control["order_bread"], bayes.recourse["lost_bread"]
    left = bayes.state["stock_bread"] + order - backtest.noise["demand_bread"] + lost
    assert bayes.cost == pytest.approx(order + left + 9 * lost)
    assert hasty.difference == pytest.approx(np.mean(hasty.cost - bayes.cost))


def test_each_loader_names_the_other():
    with pytest.raises(eboc.ResultError, match="load_backtest reads it"):
        eboc.load(STORED)
    with pytest.raises(eboc.ResultError, match="not a backtest"):
        eboc.load_backtest(FORMATS / "result-1.h5")


def test_a_wrong_shape_is_damage(tmp_path):
    path = shutil.copy(STORED, tmp_path)
    with h5py.File(path, "r+") as file:
        file.attrs["steps"] = 12
    with pytest.raises(eboc.ResultError, match="damaged: /observation has the wrong shape"):
        eboc.load_backtest(path)


def test_the_figures_hold_the_files_numbers(backtest):
    cost, path = (chart.figure.axes for chart in charts(backtest))
    bayes, hasty = backtest.methods.values()
    assert cost[0].lines[1].get_ydata() == pytest.approx(np.cumsum(hasty.cost))
    assert cost[1].lines[0].get_ydata()[-1] == pytest.approx(11 * hasty.difference)
    tables = (backtest.noise, bayes.control, bayes.recourse, bayes.state)
    assert len(path) == len(tables)
    for axes, table in zip(path, tables):
        assert axes.get_title().endswith(table.columns[0])
        assert np.array_equal(axes.lines[0].get_ydata(), table.values[:, 0])


def test_the_report_has_the_figures_and_the_warnings(tmp_path):
    assert main([str(STORED), "-o", str(tmp_path)]) == 0
    assert {path.name for path in tmp_path.glob("*.pdf")} == {
        "backtest-1-cost.pdf",
        "backtest-1-path.pdf",
    }
    page = (tmp_path / "index.html").read_text()
    assert "lived through 11 steps" in page and "Warning: method hasty" in page
