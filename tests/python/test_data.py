"""Observations in memory are read as a file is, and an update goes on from them."""

import datetime
import json
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import eboc
import numpy as np
import pandas as pd
import pytest

WEEK = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
SALES = "data/daily_sales.csv"


@pytest.fixture
def sales():
    return pd.read_csv(SALES, comment="#", parse_dates=["date"])


def test_every_kind_of_table_gives_the_files_answer(shop, same, sales):
    model = shop("period", periods=WEEK)
    sales = sales[:-2]
    expected = eboc.solve(model, SALES, where={"date": list(sales.date)})
    assert expected.observations == len(sales)
    indexed = sales.set_index("date")
    for table in (
        sales,
        sales[::-1],
        indexed,
        indexed.rename_axis(None).tz_localize("Asia/Tokyo"),
        indexed.to_period("D").astype("Int64"),
        indexed.bread.rename("sold").astype("float32"),
        sales.set_index("date", drop=False),
        sales.assign(store="north").set_index(["store", "date"]),
        sales.assign(date=sales.date.dt.date, bread=sales.bread.astype("category")),
        sales.to_records(index=False),
        sales.to_dict("records"),
        {"bread": indexed.bread},
        {"date": sales.date.to_numpy(), "bread": tuple(sales.bread)},
    ):
        policy = eboc.solve(model, table)
        same(policy, expected)
        assert (policy.history.date == sales.date.to_numpy()).all()
    assert list(policy.history.period) == [WEEK[day] for day in sales.date.dt.day_of_week]
    assert f"read {len(sales)} values" in policy.notes[0]


def test_a_heading_that_is_a_number_is_no_observation():
    for table, columns in (
        (pd.DataFrame([3, 4]), None),
        ({1: [3, 4]}, None),
        (pd.DataFrame([[3, 9], [4, 9]]), {"demand_1": 0}),
    ):
        policy = eboc.solve("data/models/one_product.yaml", table, columns=columns, max_time=0)
        assert list(policy.history.noise["demand_1"]) == [3, 4]


def test_an_update_takes_one_row_or_one_number(shop, sales):
    policy = eboc.solve(shop(), sales[:3], max_time=0).update(sales.iloc[3])
    policy.update(sales.set_index("date").iloc[4]).update(sales.bread[5])
    assert list(policy.history.noise["demand_bread"]) == list(sales.bread[:6])
    assert (policy.history.date[:5] == sales.date[:5].to_numpy()).all()


def test_numbers_arrive_to_the_bit():
    values = np.append(np.random.default_rng(1).exponential(10, 20), [1.234, 1e-7, 987])
    for mark in ".", ",":
        policy = eboc.solve("data/models/one_product.yaml", values, decimal=mark, max_time=0)
        assert (policy.history.noise["demand_1"] == values).all()


@pytest.mark.parametrize(
    "values",
    [
        [None, 4, float("nan"), 6, 7],
        [pd.NA, 4, -1, 6, 7],
        pd.Series([None, 4, None, 6, 7], dtype="Int64"),
        np.ma.masked_equal([0, 4, 0, 6, 7], 0),
    ],
)
def test_a_missing_value_keeps_its_place(shop, values):
    policy = eboc.solve(shop("period", periods=3), values, missing=-1)
    np.testing.assert_equal(policy.history.noise["demand_bread"], [np.nan, 4, np.nan, 6, 7])
    assert (policy.observations, policy.period) == (3, "3")


def test_receipts_are_filtered_and_summed(shop):
    receipts = pd.DataFrame(
        {
            "paid": pd.to_datetime(
                ["2024-03-01 09:30", "2024-03-01 17:00", "2024-03-03 08:00"] * 2
            ),
            "store": pd.Categorical(['the "old", one'] * 3 + ["new"] * 3),
            "units": [1, 2, 4, 10, 20, 40],
        }
    )
    options = {"columns": {"bread": "units"}, "date": "paid", "sum_by": "day"}
    policy = eboc.solve(shop(), receipts, where={"store": 'the "old", one'}, **options)
    assert list(policy.history.noise["demand_bread"]) == [3, 0, 4]
    policy.update(receipts.assign(paid=receipts.paid + pd.Timedelta(days=3)))
    assert list(policy.history.noise["demand_bread"]) == [3, 0, 4] * 2


def test_months_of_a_period_index_find_their_periods(shop):
    months = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
    sold = pd.Series([4, 5, 6], pd.period_range("2023-11", periods=3, freq="M"))
    policy = eboc.solve(shop(periods=months), sold[:2]).update(sold[2:])
    assert (list(policy.history.period), policy.period) == (["nov", "dec", "jan"], "feb")


def assert_learned_alike(policy, whole):
    for key in "posterior", "period", "observations", "warnings":
        assert getattr(policy, key) == getattr(whole, key), key
    assert policy.lower_bound == pytest.approx(whole.lower_bound, rel=2e-4)
    assert policy.cuts_reused > 0 == whole.cuts_reused


def test_an_update_learns_and_warns_as_one_table_does(shop, sales):
    with pytest.warns(eboc.EbocWarning) as caught:
        whole = eboc.solve(shop(), sales, {"stock_bread": 2})
    assert "cycle" in [warning.message.kind for warning in caught]
    policy = eboc.solve(shop(), sales[:5]).update(sales[5:-1], {"stock_bread": 2})
    assert policy.update(sales.iloc[-1].to_dict()) is policy
    assert_learned_alike(policy, whole)
    assert policy.state == whole.state


def test_rows_without_dates_go_on_from_the_last_period(shop):
    model, values = shop("period", periods=3), [3, 9, 20, 4, 8, 22, 5]
    assert_learned_alike(
        eboc.solve(model, values[:4]).update(values[4:]), eboc.solve(model, values)
    )


@pytest.mark.parametrize("days", [[1, 2, 3, 4, 5], [1, 2, 3, 9, 10]])
def test_the_change_of_regime_between_tables_counts_unless_there_is_a_gap(days):
    table = pd.DataFrame({"regime": pd.Categorical(["calm"] * 3 + ["tight"] * 2)})
    table.index = [datetime.date(2024, 5, day) for day in days]
    policy = eboc.solve("data/battery.yaml", table[:3], max_time=0).update(table[3:])
    assert policy.posterior == eboc.solve("data/battery.yaml", table, max_time=0).posterior
    assert policy.observations == (4 if days[3] == 4 else 3)


def test_rows_that_come_twice_draw_a_warning(shop, sales):
    policy = eboc.solve(shop(), sales[:4])
    with pytest.warns(eboc.EbocWarning, match="starts on 2026-01-08, but") as caught:
        policy.update(sales[3:6])
    assert caught[0].message.kind == "repeated_dates"


def test_an_update_that_fails_changes_nothing(same):
    policy = eboc.solve("data/reservoir.yaml", [0, 4, 22])
    before = policy.to_dict()
    for data, state in ([4, 5], None), ([4], {"water": -1}):
        with pytest.raises(ValueError):
            policy.update(data, state)
        same(policy, before)
    assert policy.update([10]).observations == 4


def read(data, **options):
    policy = eboc.solve("data/models/one_product.yaml", data, max_time=0, **options)
    return policy.history.noise["demand_1"]


@pytest.mark.parametrize("code", [999.9, 99999999, 1e20])
def test_a_missing_code_is_found_in_a_narrow_float(code):
    values = np.array([4, code, 6], dtype=np.float32)
    for data in values, list(values), pd.Series(values), pd.Series(values, dtype="Float32"):
        np.testing.assert_equal(read(data, missing=[code]), [4, np.nan, 6])


def test_numbers_are_compared_as_numbers():
    np.testing.assert_equal(read(np.float16([4, 999.9]), missing=999.9), [4, np.nan])
    np.testing.assert_equal(read(np.float32([4, 999.9]).tolist(), missing=999.9), [4, np.nan])
    np.testing.assert_equal(read([4, 999.9], missing=np.float32(999.9)), [4, np.nan])
    np.testing.assert_equal(read([1234, 1.234], missing=1.234, decimal=","), [1234, np.nan])
    np.testing.assert_equal(read([1e8, 99999999.0], missing=99999999), [1e8, np.nan])
    table = {"size": np.float32([0.1, 0.2]), "demand_1": [3, 4]}
    assert list(read(table, where={"size": 0.2})) == [4]


@pytest.mark.parametrize("mark", [".", ","])
def test_every_kind_of_number_keeps_its_value(mark):
    values = [Decimal("1.250"), Decimal("2E+3"), Decimal("NaN"), Fraction(1, 8), np.float32(0.5)]
    np.testing.assert_equal(read(values, decimal=mark), [1.25, 2000, np.nan, 0.125, 0.5])


def test_a_series_with_a_zone_keeps_its_order_when_the_clocks_go_back(shop):
    times = pd.date_range("2024-10-27 01:30", periods=12, freq="15min", tz="Europe/Berlin")
    policy = eboc.solve(shop(periods=96), pd.Series(range(12), times), max_time=0)
    assert list(policy.history.noise["demand_bread"]) == list(range(12))
    assert list(policy.history.period) == [str(4 * t.hour + t.minute // 15 + 1) for t in times]
    assert "repeated_dates" not in [warning.kind for warning in policy.warnings]


class PolarsLike:
    """As much of a polars frame as eboc uses. It has a schema, but no `items`."""

    def __init__(self, **columns):
        self.schema, self.columns = columns, list(columns)

    def __getitem__(self, name):
        return self.schema[name]


def test_a_frame_with_a_schema_is_read_by_its_columns():
    assert list(read(PolarsLike(other=[1, 2], demand_1=[3, 4]))) == [3, 4]


def test_a_path_may_start_from_the_home_folder(shop, monkeypatch, tmp_path, command):
    monkeypatch.setenv("HOME", str(tmp_path))
    (tmp_path / "sold.csv").write_text("bread\n3\n5\n")
    model = shop()
    model["inventory"][0]["demand"]["truth"] = {"data": "~/sold.csv"}
    (tmp_path / "shop.yaml").write_text(json.dumps(model))
    command(tmp_path / "shop.yaml", "--data", tmp_path / "sold.csv", "--save", tmp_path / "p.h5")
    assert eboc.solve("~/shop.yaml", Path("~/sold.csv"), warm="~/p.h5").observations == 2
    assert eboc.load_policy("~/p.h5", max_time=0).observations == 2
