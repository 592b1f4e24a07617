"""Change the prosody of whole recordings, and measure the result with the refinement layer and without it."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import parselmouth
import pyworld
from parselmouth.praat import call

from rendering import Floats, Renderer, draw_spectrograms, mel_bands_db

HOP_S = 0.01
PITCH_RANGE_HZ = (65, 420)  # of the originals; it moves with the pitch scale
LONGEST_S = 4
CONTOUR = ((0, 1.3), (30, 0.85), (60, 1.15), (100, 0.8))  # percent, and the ratio to the recording's median pitch
QUIET_DB = 35  # frames this far under the loudest have no say in the envelope's error
NOISE_WINDOW_S = 0.05
NOISE_LAGS_S = (0.002, 0.02)
WHITENING_HZ = 700  # wider than the spacing of any comb that those lags stand for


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
    *(Change(pitch=scale) for scale in (0.5, 0.8, 0.94, 1.15, 2)),
    *(Change(time=scale) for scale in (0.25, 0.65, 2, 4)),
    *(Change(formant=scale) for scale in (0.7, 0.87, 1.07, 1.4)),
    Change(contour=True),
    Change(time=0.25, contour=True),
]
CONTROLS = [Change(time=0.25), Change(time=2)]  # Praat's own are scored too
PESQ_TIME_SCALES = (0.5, 3)  # PESQ takes no faster speech, and Praat makes none slower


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


def periodicity(samples: Floats, rate_hz: int, times_s: Floats) -> Floats:
    """The highest autocorrelation of the whitened sound around each time. Noise that repeats sounds metallic."""
    length = round(NOISE_WINDOW_S * rate_hz)
    places = np.rint(times_s * rate_hz).astype(int)[:, None] + np.arange(length) - length // 2
    power = np.abs(np.fft.rfft(samples.take(places, mode="clip") * np.hanning(length), 2 * length)) ** 2 + 1e-20
    kernel = np.ones(round(WHITENING_HZ * 2 * NOISE_WINDOW_S))
    smooth = np.array([np.convolve(row, kernel, "same") for row in power]).reshape(power.shape)
    likeness = np.fft.irfft(power / smooth)
    return likeness[:, round(NOISE_LAGS_S[0] * rate_hz) : round(NOISE_LAGS_S[1] * rate_hz)].max(axis=1) / likeness[:, 0]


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
        bands_db = mel_bands_db(self.envelope, self.rate_hz)
        hissing = np.isnan(self.pitch_hz) & (bands_db.argmax(axis=1) >= bands_db.shape[1] // 2)
        reach = round(NOISE_WINDOW_S / HOP_S)
        self.noise_times_s = self.times_s[np.convolve(hissing, np.ones(reach), "same") == reach]

    def render(self, change: Change, *options: str) -> Floats:
        targets = " ".join(f"{percent} {hz}" for percent, hz in self.contour) if change.contour else ""
        line = f'"{self.name}" 0 {self.length_s} - {targets} pitch={change.pitch} formant={change.formant}'
        return self.renderer.render(line, "--time-scale", str(change.time), *options)

    def change_by_praat(self, change: Change) -> Floats:
        """The same change made to the original, by overlap-add."""
        sound = parselmouth.Sound(self.samples, self.rate_hz)
        if abs(change.formant - 1) > 0.01:
            return call(sound, "Change gender", *PITCH_RANGE_HZ, change.formant, 0, 1, change.time).values[0]
        manipulation = call(sound, "To Manipulation", HOP_S, *PITCH_RANGE_HZ)
        pitch = call(manipulation, "Extract pitch tier")
        if change.contour:
            pitch = call("Create PitchTier", "contour", 0, self.length_s)
            for percent, hz in self.contour:
                call(pitch, "Add point", self.length_s * percent / 100, hz)
        call(pitch, "Multiply frequencies", 0, self.length_s, change.pitch)
        call([manipulation, pitch], "Replace pitch tier")
        duration = call(manipulation, "Extract duration tier")
        call(duration, "Add point", 0, change.time)
        call([manipulation, duration], "Replace duration tier")
        return call(manipulation, "Get resynthesis (overlap-add)").values[0]

    def pesq(self, change: Change, samples: Floats) -> float:
        from pesq import pesq

        sounds = (parselmouth.Sound(x, self.rate_hz) for x in (self.change_by_praat(change), samples))
        return float(
            pesq(16000, *(x.values[0] if self.rate_hz == 16000 else x.resample(16000).values[0] for x in sounds))
        )

    def score(self, change: Change, samples: Floats) -> tuple[Floats, float, float, Floats]:
        """The pitch's errors in cents, the envelope's error and the change of level in dB, and the periodicity."""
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
            periodicity(samples, self.rate_hz, self.noise_times_s * change.time),
        )


def summarise(change: Change, sounds: dict[Subject, Floats], with_pesq: bool) -> list[str]:
    """A row's cells."""
    cents, envelopes_db, levels_db, noise = zip(*(s.score(change, x) for s, x in sounds.items()), strict=True)
    cells = [f"{np.median(np.concatenate(cents)):.1f}", f"{np.mean(envelopes_db):.1f}", f"{np.mean(levels_db):+.1f}"]
    cells.append(f"{np.mean(np.concatenate(noise)):.2f}" if any(map(len, noise)) else "-")
    if with_pesq and PESQ_TIME_SCALES[0] <= change.time <= PESQ_TIME_SCALES[1]:
        cells.append(f"{np.mean([subject.pesq(change, samples) for subject, samples in sounds.items()]):.2f}")
    return cells


def report_prosody(renderer: Renderer, count: int, with_pesq: bool, plots: Path | None) -> None:
    names = list(renderer.paths)
    subjects = [Subject(renderer, name) for name in names[:: max(len(names) // count, 1)][:count]]
    first = subjects[0]
    refined = not np.array_equal(first.render(Change()), first.render(Change(), "--base-only"))
    print(f"{len(subjects)} recordings." + " In brackets, the base layer alone." * refined + "\n")
    titles = ["Change", "Pitch error, cents", "Envelope error, dB", "Level, dB", "Periodicity of noise"]
    titles += ["PESQ-WB against Praat"] * with_pesq
    print(f"| {' | '.join(titles)} |\n|{'---|' * len(titles)}")
    length_errors: list[float] = []
    for change in CHANGES:
        sounds = {subject: subject.render(change) for subject in subjects}
        length_errors += (abs(len(x) - change.time * len(subject.samples)) for subject, x in sounds.items())
        cells = summarise(change, sounds, with_pesq)
        if refined:
            bases = {subject: subject.render(change, "--base-only") for subject in subjects}
            cells = [f"{a} ({b})" for a, b in zip(cells, summarise(change, bases, with_pesq), strict=True)]
        print(f"| {change} | {' | '.join(cells)} |", flush=True)
        if plots:
            versions = {"original": first.samples, str(change): sounds[first]}
            versions["base layer alone"] = first.render(change, "--base-only")
            shown = {name: samples[: len(samples) // 2] for name, samples in versions.items()}
            draw_spectrograms(shown, renderer.rate_hz, plots / f"{change}.png")
    for change in CONTROLS:
        cells = summarise(change, {subject: subject.change_by_praat(change) for subject in subjects}, False)
        print(f"| {change}, by Praat from the original | {' | '.join(cells)} |")
    print(f"\nThe largest error in length is {max(length_errors):.2f} samples.")
