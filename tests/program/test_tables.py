"""Tables as people have them, through `eboc solve`."""

import json
import re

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


def test_several_files_and_standard_input_are_read_as_one(eboc):
    whole = eboc.data / "daily_sales.csv"
    header, *rows = (line for line in whole.read_text().splitlines(True) if line[0] != "#")
    eboc.write("a.csv", "".join([header, *rows[:20]]))
    eboc.write("c.csv", "".join([header, *rows[31:]]))
    parts, middle = ["--data=a.csv", "--data", "-", "--data=c.csv"], "".join([header, *rows[20:31]])
    for command in ["solve"], ["backtest", "--history", 47, "--batch", 7]:
        words = [*command, eboc.data / "shop.yaml", "--json"]
        expected = json.loads(eboc(*words, "--data", whole).stdout)
        done = eboc(*words, *parts, stdin=middle)
        assert {**json.loads(done.stdout), "seconds": 0} == {**expected, "seconds": 0}
        assert "read 54 values" in done.stderr and "the 3 files a.csv to c.csv" in done.stderr
    assert "standard input: row 2" in eboc(*words, "--data=-", stdin="bread\nx\n", status=2).stderr
    assert "only once" in eboc(*words, "--data=-", "--data=-", stdin="", status=2).stderr


def test_a_change_of_the_clocks_shifts_no_hour(eboc):
    options = {"product": "price", "demand": NORMAL + ", by: period", "calendar": "periods: 24,"}
    answer = solve(eboc, "clock_hours.csv", "--max-time", 0, **options)
    means = [answer["posterior"][f"demand_price[{hour}]"]["mean"] for hour in range(1, 25)]
    assert means[18] == pytest.approx(200, abs=15) and sorted(means)[-2] < 100
    assert answer["period"] == "1" and "repeated_dates" not in answer["said"]


def test_no_control_character_of_a_file_is_printed(eboc):
    controls = re.compile("[\0-\t\v-\x1f\x7f-\x9f]")
    costs = "order_cost: 1, holding_cost: 1, backorder_cost: 9"
    product = f'name: "a\\x9b2J", {costs}, demand: {{{POISSON}}}'
    model = eboc.write("m.yaml", f"{{discount: 0.5, inventory: [{{{product}}}]}}")
    table = eboc.write("t\x1b[1m.csv", "sold\x1b]0;title\a\n3\n4\n5\n")
    for words in (
        ["solve", model, "--data", table],
        ["solve", model, "--data", table, "--json"],
        ["backtest", model, "--data", table, "--history", 2, "-o", "b.h5"],
        ["show", "b.h5"],
    ):
        done = eboc(*words)
        assert re.search(r"\\(x|u00)[19]b", done.stdout)
        assert not controls.search(done.stdout + done.stderr)
