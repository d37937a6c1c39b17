"""Some cluster file systems have no locks."""

import eboc
from cluster_support import SMALL


def test_a_result_is_written_shown_and_loaded_without_locks(bench, monkeypatch):
    monkeypatch.setenv("HDF5_USE_FILE_LOCKING", "TRUE")  # as a site's profile may
    bench.run(SMALL, shim={"no_locks": 1})
    assert "200 of 200" in bench.eboc("show", bench.output, shim={"no_locks": 1}).out
    monkeypatch.setenv("LD_PRELOAD", str(bench.shim))
    monkeypatch.setenv("SHIM_NO_LOCKS", "1")
    assert not eboc.load(bench.output).partial
