"""Change the prosody of whole recordings, and measure the result with the refinement layer and without it."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import parselmouth
import pyworld
from rendering import Floats, Renderer, draw_spectrograms, mel_bands_db

HOP_S = 0.01
PITCH_RANGE_HZ = (65, 420)  # of the originals; it moves with the pitch scale
LONGEST_S = 4
CONTOUR = ((0, 1.3), (30, 0.85), (60, 1.15), (100, 0.8))  # percent, and the ratio to the recording's median pitch
QUIET_DB = 35  # frames this far under the loudest have no say in the envelope's error


@dataclass(frozen=True)
class Change:
    pitch: float = 1
    time: float = 1
    formant: float = 1
    contour: bool = False

    def __str__(self) -> str:
        scales = {"pitch": self.pitch, "time": self.time, "formant": self.formant}
        words = [f"{name} {value:g}" for name, value in scales.items() if value != 1] + ["contour"] * self.contour
        return ", ".join(words) or "none"


CHANGES = [
    Change(),
    Change(1.001, 1.001, 1.001),
    *(Change(pitch=scale) for scale in (0.5, 0.82, 1.1, 1.22, 2)),
    *(Change(time=scale) for scale in (0.25, 0.5, 1.25, 2, 4)),
    *(Change(formant=scale) for scale in (0.7, 0.82, 1.22, 1.4)),
    Change(contour=True),
    Change(1.2, 1.3, contour=True),
]


def praat_pitch_hz(samples: Floats, rate_hz: int, times_s: Floats, scale: float) -> Floats:
    """Praat's pitch at these times, and NaN where it finds none."""
    floor_hz, ceiling_hz = (scale * hz for hz in PITCH_RANGE_HZ)
    pitch = parselmouth.Sound(samples, rate_hz).to_pitch_ac(HOP_S, floor_hz, pitch_ceiling=ceiling_hz)
    found = pitch.selected_array["frequency"]
    return np.interp(times_s, pitch.xs(), np.where(found > 0, found, np.nan), left=np.nan, right=np.nan)


def envelope_power(samples: Floats, rate_hz: int, times_s: Floats, pitch_hz: Floats) -> Floats:
    """WORLD's pitch-adaptive envelope."""
    return pyworld.cheaptrick(samples, np.nan_to_num(pitch_hz), times_s, rate_hz, f0_floor=50)


def move_formants(power: Floats, formant: float) -> Floats:
    bins = np.arange(power.shape[1])
    return np.array([np.interp(bins / formant, bins, row, right=0) for row in power]) / formant


class Subject:
    """The start of one recording, with what is measured of the original."""

    def __init__(self, renderer: Renderer, name: str) -> None:
        self.renderer, self.name, self.rate_hz = renderer, name, renderer.rate_hz
        self.samples = renderer.original(name)[: LONGEST_S * self.rate_hz]
        self.length_s = len(self.samples) / self.rate_hz
        self.times_s = np.arange(0, self.length_s, HOP_S)
        self.pitch_hz = praat_pitch_hz(self.samples, self.rate_hz, self.times_s, 1)
        self.envelope = envelope_power(self.samples, self.rate_hz, self.times_s, self.pitch_hz)
        self.contour = [(percent, ratio * float(np.nanmedian(self.pitch_hz))) for percent, ratio in CONTOUR]

    def render(self, change: Change, *options: str) -> Floats:
        targets = " ".join(f"{percent} {hz}" for percent, hz in self.contour) if change.contour else ""
        line = f'"{self.name}" 0 {self.length_s} - {targets} pitch={change.pitch} formant={change.formant}'
        return self.renderer.render(line, "--time-scale", str(change.time), *options)

    def score(self, change: Change, samples: Floats) -> tuple[Floats, float, float, float]:
        """The pitch's errors in cents, the envelope's error and the level's change in dB, and the length's error."""
        wanted_hz = self.pitch_hz * change.pitch
        if change.contour:
            percents, targets_hz = np.transpose(self.contour)
            on_contour = np.interp(100 * self.times_s / self.length_s, percents, targets_hz) * change.pitch
            wanted_hz = np.where(np.isnan(wanted_hz), np.nan, on_contour)
        times_s = self.times_s * change.time
        cents = 1200 * np.abs(np.log2(praat_pitch_hz(samples, self.rate_hz, times_s, change.pitch) / wanted_hz))
        wanted_db = mel_bands_db(move_formants(self.envelope, change.formant), self.rate_hz)
        errors_db = mel_bands_db(envelope_power(samples, self.rate_hz, times_s, wanted_hz), self.rate_hz) - wanted_db
        loud = wanted_db.max(axis=1) > wanted_db.max() - QUIET_DB
        return (
            cents[~np.isnan(cents)],
            float(np.mean(np.sqrt(np.mean(errors_db[loud] ** 2, axis=1)))),
            float(10 * np.log10(np.mean(samples**2) / np.mean(self.samples**2))),
            abs(len(samples) - change.time * len(self.samples)),
        )


def summarise(subjects: list[Subject], change: Change, *options: str) -> tuple[list[str], float]:
    """A row's cells, and the largest error in length."""
    scores = [subject.score(change, subject.render(change, *options)) for subject in subjects]
    cents, envelopes_db, levels_db, length_errors = zip(*scores, strict=True)
    cells = [f"{np.median(np.concatenate(cents)):.1f}", f"{np.mean(envelopes_db):.2f}", f"{np.mean(levels_db):+.1f}"]
    return cells, max(length_errors)


def report_prosody(renderer: Renderer, count: int, plots: Path | None) -> None:
    names = list(renderer.paths)
    subjects = [Subject(renderer, name) for name in names[:: max(len(names) // count, 1)][:count]]
    first = subjects[0]
    refined = not np.array_equal(first.render(Change()), first.render(Change(), "--base-only"))
    print(f"{len(subjects)} recordings." + " In brackets, the base layer alone." * refined + "\n")
    print("| Change | Pitch error, cents | Envelope error, dB | Level, dB |\n|---|---|---|---|")
    length_errors = []
    for change in CHANGES:
        cells, length_error = summarise(subjects, change)
        length_errors.append(length_error)
        if refined:
            cells = [f"{a} ({b})" for a, b in zip(cells, summarise(subjects, change, "--base-only")[0], strict=True)]
        print(f"| {change} | {' | '.join(cells)} |", flush=True)
        if plots:
            versions = {"original": first.samples, str(change): first.render(change)}
            versions["base layer alone"] = first.render(change, "--base-only")
            shown = {name: samples[: len(samples) // 2] for name, samples in versions.items()}
            draw_spectrograms(shown, renderer.rate_hz, plots / f"{change}.png")
    print(f"\nThe largest error in length is {max(length_errors):.2f} samples.")
