"""Compare voxpack's pitch tracker with Praat and WORLD's Harvest on a sample of one voice.

Neither peer is the truth, so errors are counted on the frames where the two agree.
"""

import argparse
import json
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import parselmouth
import pyworld
import soundfile
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

HOP_S = 0.004
FLOOR_HZ = 60.0
CEILING_HZ = 600.0
GROSS_OCTAVES = float(np.log2(1.2))
PLOT_S = 1.2
PLOT_COUNT = 8


@dataclass
class Tracks:
    """One recording, and its contours in Hz on a common grid with 0 for unvoiced."""

    name: str
    samples: Floats
    rate_hz: int
    voxpack: Floats
    cutoff: Floats
    praat: Floats
    harvest: Floats


def peer_pitch(samples: Floats, rate_hz: int, frames: int) -> tuple[Floats, Floats]:
    """Praat's and Harvest's contours at the nearest of their own frames."""
    sound = parselmouth.Sound(samples, rate_hz)
    pitch = sound.to_pitch_ac(time_step=HOP_S, pitch_floor=FLOOR_HZ, pitch_ceiling=CEILING_HZ)
    nearest = np.rint((np.arange(frames) * HOP_S - pitch.x1) / pitch.dx).astype(int)
    praat = np.pad(pitch.selected_array["frequency"], 1)[np.clip(nearest + 1, 0, pitch.nx + 1)]
    harvest, _ = pyworld.harvest(samples, rate_hz, FLOOR_HZ, CEILING_HZ, HOP_S * 1000)
    return praat, harvest[:frames]


def analyse(tool: Path, paths: list[Path]) -> tuple[list[Tracks], dict[str, dict[str, float]]]:
    """Every recording's contours, and the tool's own summary."""
    audio = [soundfile.read(path, always_2d=True) for path in paths]
    rate_hz = audio[0][1]
    if any(rate != rate_hz for _, rate in audio):
        raise SystemExit("compare-pitch: the recordings must share one sample rate")
    mono = [channels.mean(axis=1) for channels, _ in audio]
    tracks = []
    with tempfile.TemporaryDirectory() as folder:
        raw = [f"{folder}/{index}" for index in range(len(paths))]
        for samples, name in zip(mono, raw, strict=True):
            samples.astype(np.float32).tofile(name)
        summary = json.loads(subprocess.check_output([str(tool), str(rate_hz), str(HOP_S), *raw]))
        for path, samples, name in zip(paths, mono, raw, strict=True):
            _, refined, _, cutoff = np.loadtxt(f"{name}.txt", ndmin=2).T
            praat, harvest = peer_pitch(samples, rate_hz, len(refined))
            tracks.append(Tracks(path.stem, samples, rate_hz, refined, cutoff, praat, harvest))
    return tracks, summary


def octaves_apart(a: Floats, b: Floats) -> Floats:
    return np.asarray(np.abs(np.log2(np.maximum(a, 1) / np.maximum(b, 1))))


def agree(a: Floats, b: Floats) -> Mask:
    return np.asarray((a > 0) & (b > 0) & (octaves_apart(a, b) < GROSS_OCTAVES))


def print_agreement(tracks: list[Tracks]) -> None:
    """Judges each tracker by the other two."""
    names = ["voxpack", "praat", "harvest"]
    contours = {name: np.concatenate([getattr(track, name) for track in tracks]) for name in names}
    print(f"{len(tracks)} recordings, {len(contours['voxpack']) * HOP_S:.0f} s")
    print("tracker  voiced %  missed %  gross %  extra %  median cents")
    for name, own in contours.items():
        first, second = (contour for other, contour in contours.items() if other != name)
        voiced = agree(first, second)
        unvoiced = (first == 0) & (second == 0)
        gross = (own > 0) & ~agree(own, first) & ~agree(own, second)
        cents = 1200 * octaves_apart(own, np.sqrt(first * second))[voiced & (own > 0)]
        print(
            f"{name:8} {100 * np.mean(own > 0):8.1f} {100 * np.mean(own[voiced] == 0):9.2f}"
            f" {100 * np.mean(gross[voiced]):8.2f} {100 * np.mean(own[unvoiced] > 0):8.2f} {np.median(cents):13.1f}"
        )


def plot_disagreements(tracks: list[Tracks], output: Path, top_hz: float) -> None:
    """Draws the stretches in which voxpack departs most from the peers, over their spectrograms."""
    width = round(PLOT_S / HOP_S)
    stretches = []
    for track in tracks:
        faults = agree(track.praat, track.harvest) & ~agree(track.voxpack, track.praat)
        stretches += [(int(faults[at : at + width].sum()), at, track) for at in range(0, len(faults), width)]
    stretches.sort(key=lambda stretch: -stretch[0])
    figure, panels = plt.subplots(PLOT_COUNT // 2, 2, figsize=(18, 13), layout="constrained")
    for panel, (_, first, track) in zip(panels.flat, stretches, strict=False):
        size = round(0.04 * track.rate_hz)
        panel.specgram(track.samples + 1e-9, NFFT=size, Fs=track.rate_hz, noverlap=size * 7 // 8, pad_to=4 * size)
        image = panel.images[0]
        image.set(cmap="Greys", clim=(image.norm.vmax - 70, image.norm.vmax))
        for name, size_pt in [("harvest", 9), ("praat", 6), ("voxpack", 2.5), ("cutoff", 2)]:
            hz = getattr(track, name)
            panel.plot(np.flatnonzero(hz) * HOP_S, hz[hz > 0], ".", markersize=size_pt, label=name)
        panel.set(title=track.name, xlim=(first * HOP_S, first * HOP_S + PLOT_S), ylim=(0, top_hz))
    panels.flat[0].legend()
    figure.savefig(output)


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/compare-pitch", description=__doc__)
    parser.add_argument("corpus", type=Path, help="a folder with .wav or .flac files in or below it")
    parser.add_argument("--count", type=int, default=30, help="recordings to take, evenly spaced (default 30)")
    parser.add_argument("--plot", type=Path, help="draw the worst disagreements into this image")
    parser.add_argument("--plot-hz", type=float, default=700, help="the top of the plots (default 700)")
    parser.add_argument("--tool", type=Path, required=True, help="the pitch_dump program")
    options = parser.parse_args()

    paths = sorted(path for path in options.corpus.rglob("*") if path.suffix.lower() in {".wav", ".flac"})
    if not paths or options.count < 1:
        parser.error(f"no recordings to compare in {options.corpus}")
    sample = paths[:: max(1, len(paths) // options.count)][: options.count]
    tracks, summary = analyse(options.tool, sample)
    print_agreement(tracks)
    for title, figures in summary.items():
        print(f"{title}: " + ", ".join(f"{name} {value:g}" for name, value in figures.items()))
    if options.plot:
        plot_disagreements(tracks, options.plot, options.plot_hz)


if __name__ == "__main__":
    main()
