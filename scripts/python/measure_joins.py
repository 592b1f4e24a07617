"""Measure the joins that Festival selects, as `voxpack render` makes them and as a crossfade of the recordings does."""

import argparse
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from measure_prosody import report_prosody
from rendering import Floats, Renderer, audio_files, draw_spectrograms, mel_levels_db

FESTVOX_RU = Path("/usr/share/festival/voices/russian/msu_ru_nsh_clunits")
CROSSFADE_S = 0.008  # as long as the runtime's
JUMP_WINDOW_S = 0.025
CLICK_WINDOW_S = 0.016
CLICK_REACH_S = 0.004
CLICK_CONTEXT_S = 0.020
PLOTTED_JOINS = 6


@dataclass
class Run:
    """Units that were neighbours in their recording, in samples."""

    recording: str
    start: int
    end: int


def select_units(folder: Path) -> None:
    """Have Festival list its units for sentences that the voice never recorded."""
    sentences = Path(__file__).with_name("join_sentences.txt").read_text(encoding="utf-8").splitlines()
    commands = ["(voice_msu_ru_nsh_clunits)"]
    for number, text in enumerate(sentences):
        commands.append(f'(clunits::units_selected (utt.synth (Utterance Text "{text}")) "{number:02}.units")')
    (folder / "select.scm").write_text("\n".join(commands), encoding="utf-8")
    subprocess.run(["festival", "-b", "select.scm"], cwd=folder, check=True)


def read_runs(path: Path, rate_hz: int) -> list[Run]:
    runs: list[Run] = []
    for fields in (line.split() for line in path.read_text(encoding="utf-8").splitlines()):
        if not fields or fields[0].startswith("#"):
            continue
        name, *times = (fields[5], fields[6], fields[8]) if ";" in fields else fields[:3]
        start, end = (int(float(time) * rate_hz + 0.5) for time in times)
        if runs and (runs[-1].recording, runs[-1].end) == (name, start):
            runs[-1].end = end
        elif end > start:
            runs.append(Run(name, start, end))
    return runs


def crossfade(runs: list[Run], renderer: Renderer, half: int) -> Floats:
    """The original samples, with a raised-cosine fade of `half` samples to each side of every join."""
    out = np.zeros(sum(run.end - run.start for run in runs) + 2 * half)
    at = 0
    for run in runs:
        length = run.end - run.start
        piece = np.pad(renderer.original(run.recording), (half, half + length))[run.start : run.end + 2 * half]
        if half:
            rise = np.sin(0.5 * np.pi * np.minimum((np.arange(len(piece)) + 0.5) / (2 * half), 1)) ** 2
            piece = piece * (rise + rise[::-1] - 1)
        out[at : at + len(piece)] += piece
        at += length
    return out[half : len(out) - half]


def score_join(samples: Floats, join: int, rate_hz: int) -> tuple[float, float]:
    """The spectral jump and the click energy, in dB.

    The jump is the RMS difference of the mel spectra of the windows that end and start at the join. The click is how
    far the bands near the join rise over the most that they reach to either side of it, averaged over the bands.
    """
    half = round(JUMP_WINDOW_S * rate_hz / 2)
    before, after = mel_levels_db(samples, np.array([join - half, join + half]), 2 * half, rate_hz)
    offsets_s = np.arange(-CLICK_CONTEXT_S, CLICK_CONTEXT_S + 1e-6, 0.001)
    centres = join + np.rint(offsets_s * rate_hz).astype(int)
    levels = mel_levels_db(samples, centres, round(CLICK_WINDOW_S * rate_hz), rate_hz)
    near = levels[np.abs(offsets_s) <= CLICK_REACH_S + 1e-6].max(axis=0)
    clear = levels[np.abs(offsets_s) >= CLICK_REACH_S + CLICK_WINDOW_S / 2 - 1e-6].max(axis=0)
    return float(np.sqrt(np.mean((after - before) ** 2))), float(np.mean(np.maximum(near - clear, 0)))


def report_joins(renderer: Renderer, lists: list[Path], plots: Path | None) -> None:
    rate_hz = renderer.rate_hz
    half = round(CROSSFADE_S * rate_hz / 2)
    scores: dict[str, list[tuple[float, float]]] = {}
    length_errors = []
    for path in lists:
        runs = read_runs(path, rate_hz)
        ends = np.cumsum([run.end - run.start for run in runs])
        versions = {
            "Original, hard cut": crossfade(runs, renderer, 0),
            "Original, crossfade": crossfade(runs, renderer, half),
            "`--join wsola`": renderer.render(path.read_text(encoding="utf-8"), "--join", "wsola"),
            "`--join interpolate`": renderer.render(path.read_text(encoding="utf-8")),
        }
        for name, samples in versions.items():
            length_errors.append(abs(len(samples) - ends[-1]))
            # The runtime's crossfade starts at the join, and each method is scored at the middle of its own.
            delay = half if name.startswith("`") else 0
            scores.setdefault(name, []).extend(score_join(samples, end + delay, rate_hz) for end in ends[:-1])
        uncut = (score_join(renderer.original(run.recording), run.end, rate_hz) for run in runs[:-1])
        scores.setdefault("Original, going on uncut", []).extend(uncut)
        if plots and path == lists[0]:
            draw_spectrograms(
                {name: x[: ends[PLOTTED_JOINS * 2]] for name, x in versions.items()},
                rate_hz,
                plots / "joins.png",
                ends[: PLOTTED_JOINS * 2] / rate_hz,
            )

    count = len(scores["Original, hard cut"])
    print(f"{count} joins in {len(lists)} sentences. The largest error in length is {max(length_errors)} samples.\n")
    print("| Join | Spectral jump, dB | Click energy, dB |\n|---|---|---|")
    for name, rows in scores.items():
        means, errors = np.mean(rows, axis=0), np.std(rows, axis=0) / np.sqrt(count)
        print(f"| {name} | {means[0]:.2f} ± {errors[0]:.2f} | {means[1]:.2f} ± {errors[1]:.2f} |")
    print()


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/measure-joins", description=__doc__)
    parser.add_argument("voice", type=Path)
    parser.add_argument("corpus", type=Path, nargs="?", default=FESTVOX_RU)
    parser.add_argument("--program", type=Path, required=True)
    parser.add_argument("--only", choices=["joins", "prosody"])
    parser.add_argument("--units", type=Path)
    parser.add_argument("--count", type=int, default=10)
    parser.add_argument("--pesq", action="store_true")
    parser.add_argument("--plot", type=Path)
    arguments = parser.parse_args()
    if not audio_files(arguments.corpus):
        parser.error(f"{arguments.corpus}/wav holds no WAV or FLAC files")
    if arguments.plot:
        arguments.plot.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        renderer = Renderer(arguments.program, arguments.voice, arguments.corpus, Path(scratch))
        if arguments.only != "prosody":
            if not arguments.units:
                select_units(Path(scratch))
            lists = sorted((arguments.units or Path(scratch)).glob("*.units"))
            if not lists:
                parser.error("there are no unit lists")
            report_joins(renderer, lists, arguments.plot)
        if arguments.only != "joins":
            report_prosody(renderer, arguments.count, arguments.pesq, arguments.plot)


if __name__ == "__main__":
    main()
