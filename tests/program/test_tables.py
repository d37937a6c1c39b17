"""Tables as people have them, through `eboc solve`."""

import json

import pytest

POISSON = "family: poisson, prior: {shape: 1, rate: 0.01}"
NORMAL = "family: normal, prior: vague"
WEEK = "periods: [mon, tue, wed, thu, fri, sat, sun],"


def solve(eboc, table, *options, product="x", demand=POISSON, calendar="", status=0):
    costs = "order_cost: 1, holding_cost: 1, backorder_cost: 9"
    inventory = f"[{{name: {product}, {costs}, demand: {{{demand}}}}}]"
    model = eboc.write("m.yaml", f"model: {{discount: 0.95, {calendar} inventory: {inventory}}}")
    path = eboc.write("t.csv", table) if "\n" in table else eboc.root / "tests/cases/tables" / table
    done = eboc("solve", model, "--json", "--data", path, *options, status=status)
    if status:
        return done.stderr
    answer = json.loads(done.stdout)
    answer["order"] = answer["control"][f"order_{product}"]
    answer["learned"] = answer["posterior"].get(f"demand_{product}")
    answer["said"] = {warning["kind"]: warning["message"] for warning in answer["warnings"]}
    return answer


def count_and_total(answer):
    return answer["observations"], answer["learned"]["shape"] - 1


@pytest.mark.parametrize(("product", "order"), [("bread", 60), ("cake", 6)])
def test_a_long_table_is_not_pooled(eboc, product, order):
    for options in [], ["--column", f"demand_{product}=quantity"]:
        answer = solve(eboc, "long_format.csv", *options, product=product)
        assert (answer["order"], answer["said"]) == (pytest.approx(order), {})


def test_transactions_give_a_value_a_day(eboc):
    assert count_and_total(solve(eboc, "transactions.csv", product="latte")) == (2, 5)


@pytest.mark.parametrize(
    ("table", "options", "count", "mean"),
    [
        ("missing_code.csv", "--column demand_x=Value", 4, 12.875),
        ("three_decimals.csv", "--column demand_x=total --decimal .", 4, 302.6965),
        ("format_row.txt", "--column demand_x=flow", 3, 175),
        ("stacked_header.csv", "--column demand_x=Lake_B", 2, 48.5),
        ("stacked_header.csv", "--column demand_x=4", 2, 48.5),
        ("numeric_note.csv", "--column demand_x=2", 3, 20.5833),
    ],
)
def test_agency_downloads_are_read_as_they_come(eboc, table, options, count, mean):
    answer = solve(eboc, table, *options.split(), demand="family: exponential, prior: vague")
    learned = answer["learned"]
    assert answer["observations"] == count
    assert learned["rate"] / learned["shape"] == pytest.approx(mean, abs=1e-3)
    assert list(answer["said"]) == (["missing_code"] if table == "missing_code.csv" else [])


def test_a_weekly_cycle_draws_warnings_until_it_is_modelled(eboc):
    answer = solve(eboc, "weekly_cycle.csv", product="steak")
    assert list(answer["said"]) == ["cycle", "fit"]
    assert "61.25 (sat)" in answer["said"]["cycle"]
    table = (eboc.root / "tests/cases/tables/weekly_cycle.csv").read_text()
    left = [30 - int(row.split(",")[1]) for row in table.split()[1:]]
    cost = sum(0.05 * x + max(x, -9 * x) for x in left) / len(left)
    assert f"up to 30 costs {cost:.5g} a step" in answer["said"]["fit"]

    by_day = {"product": "steak", "demand": POISSON + ", by: period", "calendar": WEEK}
    answer = solve(eboc, "weekly_cycle.csv", "--period", "sat", **by_day)
    assert "cycle" not in answer["said"]
    assert 61 < answer["order"] < 75


def test_a_trend_draws_a_warning(eboc):
    assert list(solve(eboc, "trend.csv", product="sales", demand=NORMAL)["said"]) == ["trend"]


def test_large_units_need_a_vague_prior(eboc):
    narrow = "family: gamma, prior: {shape: [1, 20], scale: [0.1, 10]}"
    answer = solve(eboc, "large_units.csv", product="flow", demand=narrow)
    assert "range excludes the data" in answer["said"]["prior_range"]
    answer = solve(eboc, "large_units.csv", product="flow", demand="family: gamma, prior: vague")
    assert (answer["order"], answer["said"]) == (pytest.approx(11000, rel=0.1), {})


RECEIPTS = """sold,paid,store,x
2024-01-01,2024-02-05,north,1
2024-01-01,2024-02-05,south,20
2024-01-01,2024-02-05,north,2
2024-01-03,2024-02-06,north,4
2024-01-04,2024-02-06,north,8
"""


def test_where_date_and_sum_by(eboc):
    north = ["--where", "store=north"]
    daily = [*north, "--sum-by", "day"]
    assert count_and_total(solve(eboc, RECEIPTS, *daily, "--date", "sold")) == (4, 15)
    assert count_and_total(solve(eboc, RECEIPTS, *daily, "--date", "paid")) == (2, 15)
    assert "repeated_dates" in solve(eboc, RECEIPTS, *north, "--date", "sold")["said"]
    assert "east" in solve(eboc, RECEIPTS, "--where", "store=east", "--date", "sold", status=2)
    assert "--sum-by" in solve(eboc, RECEIPTS, "--sum-by", "year", status=2)


def test_missing_and_decimal(eboc):
    codes = ["--missing", "77", "--missing", "closed"]
    assert count_and_total(solve(eboc, "x\n3\n77\nclosed\n5\n", *codes)) == (2, 8)
    table = "week;x\n1;1.250\n2;1.350\n"
    assert "--decimal" in solve(eboc, table, status=2)
    assert count_and_total(solve(eboc, table, "--decimal", ",")) == (2, 2600)
    answer = solve(eboc, table, "--decimal", ".", demand=NORMAL)
    assert answer["learned"]["mean"] == pytest.approx(1.3)
