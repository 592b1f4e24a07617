"""The metrics of scripts/compare, each from its public Python package. A package is imported only when it is used."""

import functools
import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from peers import RATE_HZ, Audio


def score_stoi(original: Audio, copy: Audio, extended: bool = False) -> float:
    from pystoi import stoi

    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)  # Given too little speech, pystoi warns and returns 1e-5.
        return stoi(original, copy, RATE_HZ, extended)


@functools.cache
def speech_visqol() -> Any:
    from visqol import VisqolApi

    api = VisqolApi()
    api.create(mode="speech", use_lattice_model=True)
    return api


def score_visqol(original: Audio, copy: Audio) -> float:
    return speech_visqol().measure_from_arrays(original, copy, sample_rate=RATE_HZ).moslqo


def score_pesq(original: Audio, copy: Audio) -> float:
    from pesq import pesq

    return pesq(RATE_HZ, original, copy, "wb")


@dataclass(frozen=True)
class Scorer:
    title: str
    decimals: int
    function: Callable[[Audio, Audio], float]

    def score(self, original: Audio, copy: Audio) -> float:
        """NaN where the metric refuses the recording, which each does in its own way for a short or silent one."""
        try:
            return float(self.function(original, copy)) if original.any() else math.nan
        except (ValueError, IndexError, RuntimeError, RuntimeWarning):
            return math.nan


SCORERS = {
    "visqol": Scorer("ViSQOL", 2, score_visqol),
    "pesq": Scorer("PESQ-WB", 2, score_pesq),
    "stoi": Scorer("STOI", 3, score_stoi),
    "estoi": Scorer("ESTOI", 3, functools.partial(score_stoi, extended=True)),
}
