"""What the measurements of joins and of prosody share: running `voxpack render`, and mel spectra."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray

Floats = NDArray[np.float64]

MEL_BANDS = 24
MEL_RANGE_HZ = (60, 7600)
FLOOR_DB = -85  # a density, with white noise of unit variance at 0; it keeps silence from weighing on the means


def audio_files(corpus: Path) -> list[Path]:
    return sorted(path for path in (corpus / "wav").glob("*") if path.suffix.lower() in (".wav", ".flac"))


class Renderer:
    """A voice, with the corpus that it was made from."""

    def __init__(self, program: Path, voice: Path, corpus: Path, scratch: Path) -> None:
        self.command = [str(program.resolve()), "render", str(voice), "-", "-o", str(scratch / "out.wav")]
        self.paths = {path.stem: path for path in audio_files(corpus)}
        self.rate_hz: int = soundfile.info(next(iter(self.paths.values()))).samplerate

    def original(self, recording: str) -> Floats:
        return soundfile.read(self.paths[recording], always_2d=True)[0].mean(axis=1)

    def render(self, units: str, *options: str) -> Floats:
        result = subprocess.run([*self.command, *options], input=units, text=True, capture_output=True, check=False)
        if result.returncode != 0:
            sys.exit(result.stderr.strip())
        return soundfile.read(self.command[-1])[0]


def mel_bands_db(densities: Floats, rate_hz: int) -> Floats:
    """The mean of each row of power densities in triangular mel bands."""
    mels = np.log1p(np.linspace(0, rate_hz / 2, densities.shape[1]) / 700)
    lowest, highest = np.log1p(np.minimum(MEL_RANGE_HZ, 0.475 * rate_hz) / 700)
    edges = np.linspace(lowest, highest, MEL_BANDS + 2)
    weights = np.maximum(1 - np.abs(mels[:, None] - edges[1:-1]) / (edges[1] - edges[0]), 0)
    return 10 * np.log10(densities @ (weights / weights.sum(axis=0)) + 10 ** (FLOOR_DB / 10))


def mel_levels_db(samples: Floats, centres: NDArray[np.int64], length: int, rate_hz: int) -> Floats:
    """The mel spectra under Hann windows of `length` samples."""
    window = np.hanning(length + 2)[1:-1]
    places = np.clip(centres[:, None] + np.arange(length) - length // 2 + 1, 0, len(samples) + 1)
    spectra = np.fft.rfft(np.pad(samples, 1)[places] * window, 2 * length)
    return mel_bands_db(np.abs(spectra) ** 2 / np.sum(window**2), rate_hz)


def draw_spectrograms(versions: dict[str, Floats], rate_hz: int, path: Path, marks_s: Floats | None = None) -> None:
    import matplotlib.pyplot as plt

    figure, axes = plt.subplots(len(versions), figsize=(18, 3 * len(versions)), layout="constrained")
    length = round(0.024 * rate_hz)
    for axis, (name, samples) in zip(axes, versions.items(), strict=True):
        axis.specgram(
            samples + 1e-9, NFFT=length, Fs=rate_hz, noverlap=length * 15 // 16, pad_to=1024, vmin=-120, vmax=-40
        )
        axis.set(title=name, ylim=(0, 5000))
        if marks_s is not None:
            axis.vlines(marks_s, 4600, 5000, color="red")
    figure.savefig(path, dpi=90)
    plt.close(figure)
