"""The binding as a guest in a process: threads, Ctrl-C, and the search for the library."""

import os
import re
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import eboc
import pytest

ROOT = Path(__file__).resolve().parents[2]
PRODUCT = ROOT / "data/models/one_product.yaml"
LIBRARY = Path(os.environ["EBOC_LIBRARY"]) / "libeboc.so.1"


def test_threads_may_share_a_policy(shop):
    policy = eboc.solve("tests/cases/models/periods.yaml")
    values = {period: policy.value(period=period) for period in (1, 2, 3, 4)}

    def ask(period):
        policy.simulate(2, 5, period=period)
        return policy.value({"stock_a": [0] * 50}, period=period).tolist() == [values[period]] * 50

    learner = eboc.solve(shop(), [5])
    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(ask, [1, 2, 3, 4] * 10))
        list(pool.map(lambda value: learner.update([value]).control({"stock_bread": 1}), range(6)))
    assert sorted(learner.history.noise["demand_bread"]) == [0, 1, 2, 3, 4, 5, 5]


def test_a_thread_with_a_small_stack_may_solve_and_collect(python):
    script = f"""
import eboc, gc, threading, weakref
gc.disable()
def make():
    policy = eboc.solve({str(PRODUCT)!r})
    policy.cycle = policy
    print(policy.converged)
def run(work):
    thread = threading.Thread(target=work)
    thread.start()
    thread.join()
def count_handles():
    print(sum(isinstance(item, eboc._handles._Handle) for item in gc.get_objects()))
threading.stack_size(256 << 10)
run(make)
count_handles()
run(lambda: (gc.collect(), gc.collect()))
count_handles()
print(threading.stack_size() >> 10)
"""
    assert python(script).split() == ["True", "2", "0", "256"]


def test_ctrl_c_returns_at_once_and_leaves_the_policy_as_it_was(python):
    script = f"""
import eboc, math, os, signal, threading, time
signal.signal(signal.SIGINT, signal.default_int_handler)
threads = len(os.listdir("/proc/self/task"))
endless = {{"methods.own": {{"tolerance": 0, "iterations": 10**6, "training": "paper"}}}}
policy = eboc.solve({str(PRODUCT)!r}, [4, 9, 6], settings=endless, max_time=0.05)
before = policy.to_dict()
for work in (
    lambda: policy.update([5], max_time=math.inf),
    lambda: policy.simulate(1, 10**6),
    lambda: policy.control({{"stock_1": range(10**6)}}),
):
    started = time.monotonic()
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    try:
        work()
    except KeyboardInterrupt:
        print(time.monotonic() - started)
    assert policy.to_dict() == before and policy.value() == policy.lower_bound
    while len(os.listdir("/proc/self/task")) > threads:
        assert time.monotonic() < started + 7, "the abandoned work goes on"
        time.sleep(0.01)
"""
    seconds = [float(line) for line in python(script).split()]
    assert len(seconds) == 3 and max(seconds) < 2


def test_a_child_that_is_forked_while_a_policy_is_in_use_can_use_any(python):
    script = f"""
import eboc, os, signal, threading, time
busy, idle = (eboc.solve({str(PRODUCT)!r}, [4, 9, 6]) for _ in range(2))
state = {{"stock_1": 1}}
expected = idle.value(state)
def use(work):
    while True:
        work()
for work in lambda: busy.simulate(1, 10**5), busy.update, lambda: idle.quantiles("demand_1", 0.5):
    threading.Thread(target=use, args=[work], daemon=True).start()
for _ in range(5):
    time.sleep(0.02)
    if os.fork() == 0:
        signal.alarm(60)
        values = idle.value(state), busy.value(state), busy.update().value(state)
        os._exit(max(abs(value / expected - 1) for value in values) > 1e-3)
    print(os.wait()[1])
"""
    assert python(script).split() == ["0"] * 5


def test_a_solve_in_a_daemon_thread_does_not_hold_up_the_exit(python):
    script = f"""
import eboc, signal, threading, time
signal.alarm(60)
endless = {{"methods.own": {{"tolerance": 0, "iterations": 10**6, "training": "paper"}}}}
solve = lambda: eboc.solve({str(PRODUCT)!r}, [4, 9, 6], settings=endless)
thread = threading.Thread(target=solve, daemon=True)
thread.start()
time.sleep(0.3)
print(thread.is_alive())
"""
    assert python(script).split() == ["True"]


def test_the_hosts_finalizers_run_in_its_own_thread(python):
    script = f"""
import ctypes, ctypes.util, eboc, gc, threading
glpk = ctypes.CDLL(ctypes.util.find_library("glpk"))
glpk.glp_create_prob.restype = ctypes.c_void_p
threads = set()
class Problem:
    def __init__(self):
        self.cycle, self.pointer = self, ctypes.c_void_p(glpk.glp_create_prob())
    def __del__(self):
        threads.add(threading.get_ident())
        glpk.glp_delete_prob(self.pointer)
gc.callbacks.append(lambda phase, _: phase == "stop" and Problem())
gc.set_threshold(1)
policy = eboc.solve({str(PRODUCT)!r}, [4, 9, 6])
policy.update([5]).control({{"stock_1": range(9)}})
gc.callbacks.clear()
print(threads == {{threading.get_ident()}}, gc.get_threshold()[0], gc.isenabled())
"""
    assert python(script).split() == ["True", "1", "True"]


SEARCH = f"""
import eboc, sys
try:
    eboc.solve({str(PRODUCT)!r})
except eboc.LibraryError as error:
    print(error)
else:
    print(*{{line.split()[-1] for line in open("/proc/self/maps") if "libeboc" in line}})
assert "pandas" not in sys.modules
"""


@pytest.mark.parametrize("place", ["checkout/build", "prefix/lib"])
def test_the_library_is_found_in_a_checkout_and_beside_the_program(python, tmp_path, place):
    shutil.copytree(ROOT / "analysis/eboc", tmp_path / "checkout/analysis/eboc")
    for folder in place, "prefix/bin":
        (tmp_path / folder).mkdir(parents=True)
    (tmp_path / "prefix/bin/eboc").touch(0o755)
    copy = shutil.copy(LIBRARY, tmp_path / place)
    paths = {"PYTHONPATH": tmp_path / "checkout/analysis", "PATH": tmp_path / "prefix/bin"}
    assert python(SEARCH, EBOC_LIBRARY=None, **paths).strip() == copy


def test_without_the_library_results_load_and_a_solve_says_what_to_do(python, tmp_path):
    load = f"import eboc; eboc.load({str(ROOT / 'tests/formats/result-1.h5')!r})\n"
    printed = python(load + SEARCH, EBOC_LIBRARY=tmp_path)
    assert "make install" in printed and f"{tmp_path}/libeboc.so.1: not there" in printed


def test_an_older_library_is_named_as_such(python, tmp_path):
    (tmp_path / "old.c").write_text("int eboc_model_load;")
    subprocess.run(["cc", "-shared", "old.c", "-o", "old.so"], cwd=tmp_path, check=True)
    assert "older than this package" in python(SEARCH, EBOC_LIBRARY="old.so")


def test_the_manuals_examples_run(python, tmp_path):
    (tmp_path / "data").symlink_to(ROOT / "data")
    page = (ROOT / "docs/python.md").read_text()
    blocks = re.findall(r"```(python|text)\n(.*?)```", page, re.DOTALL)
    printed = python("".join(code for kind, code in blocks if kind == "python"), MPLBACKEND="agg")
    number = r"-?\d+\.?\d*"
    shown = next(text for kind, text in blocks if kind == "text")
    found = re.search(f"({number})".join(map(re.escape, re.split(number, shown))), printed)
    assert found, printed
    expected = [float(text) for text in re.findall(number, shown)]
    assert [float(text) for text in found.groups()] == pytest.approx(expected, rel=0.01)
    assert (tmp_path / "orders.png").stat().st_size > 0


def test_messages_have_decimal_points_in_any_locale(python, tmp_path):
    characters = "".join(f"<U{code:04X}> /x{code:02x}\n" for code in range(128))
    (tmp_path / "ascii").write_text(f"<escape_char> /\nCHARMAP\n{characters}END CHARMAP\n")
    numbers = 'decimal_point "<U002C>"\nthousands_sep ""\ngrouping -1'
    (tmp_path / "source").write_text(f"LC_NUMERIC\n{numbers}\nEND LC_NUMERIC\n")
    # It fails for the categories that are left out, but writes the locale.
    words = ["localedef", "-c", "-f", "./ascii", "-i", "./source", "./comma"]
    subprocess.run(words, cwd=tmp_path, capture_output=True, check=False)
    script = f"""
import eboc, locale
locale.setlocale(locale.LC_NUMERIC, "comma")
print(locale.str(0.5))
policy = eboc.solve({str(ROOT / "data/battery.yaml")!r}, max_time=0)
for ask in lambda: policy.value({{"charge": 8.5}}), lambda: policy.quantiles("price", 1.5):
    try:
        ask()
    except ValueError as error:
        print(error)
print(locale.str(0.5))
"""
    before, value, quantile, after = python(script, LOCPATH=tmp_path).splitlines()
    assert before == after == "0,5" and "= 8.5 " in value and quantile.endswith("1.5")
