"""Results of eboc studies, as NumPy arrays.

>>> result = eboc.load("figure1.h5")
>>> result.methods["sddp"].gap[result.done].mean(axis=0)
"""

from ._backtest import Backtest, Track
from ._load import ResultError, load, load_backtest
from ._result import (
    Comparison,
    DataError,
    Estimate,
    Evaluation,
    Method,
    Normality,
    Rate,
    Reference,
    Result,
    Table,
    Trace,
)

__version__ = "1.1.0"
__all__ = [
    "Backtest",
    "Comparison",
    "DataError",
    "Estimate",
    "Evaluation",
    "Method",
    "Normality",
    "Rate",
    "Reference",
    "Result",
    "ResultError",
    "Table",
    "Trace",
    "Track",
    "load",
    "load_backtest",
]
