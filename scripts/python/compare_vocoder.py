"""Score voxpack's vocoder beside WORLD on a sample of one voice, at 16 kHz and with frames 5 ms apart."""

import argparse
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pyworld
import soundfile
from scipy import signal

from peers import RATE_HZ, Audio
from scorers import SCORERS

# The options of `features` and of `vocode`.
VARIANTS = {
    "voxpack": ([], []),
    "voxpack, --envelope sinc": (["--envelope", "sinc"], []),
    "voxpack, --predict-mvf": ([], ["--predict-mvf"]),
}


def read_mono(path: Path) -> Audio:
    channels, rate_hz = soundfile.read(path, always_2d=True)
    return np.ascontiguousarray(signal.resample_poly(channels.mean(axis=1), RATE_HZ, rate_hz))


def through_voxpack(voxpack: Path, audio: Audio, features: list[str], vocode: list[str]) -> Audio:
    with tempfile.TemporaryDirectory() as folder:
        original, prefix, copy = (f"{folder}/{name}" for name in ("original.wav", "streams", "copy.wav"))
        soundfile.write(original, audio, RATE_HZ, "FLOAT")
        subprocess.run([voxpack, "features", original, "-o", prefix, *features], check=True, stdout=subprocess.DEVNULL)
        subprocess.run([voxpack, "vocode", prefix, "-o", copy, *vocode], check=True)
        return read_mono(Path(copy))


def through_world(audio: Audio, harvest: bool) -> Audio:
    """With its whole spectral envelope and aperiodicity, not reduced to cepstra."""
    pitch, times = (pyworld.harvest if harvest else pyworld.dio)(audio, RATE_HZ)
    if not harvest:
        pitch = pyworld.stonemask(audio, pitch, times, RATE_HZ)
    envelope = pyworld.cheaptrick(audio, pitch, times, RATE_HZ)
    aperiodicity = pyworld.d4c(audio, pitch, times, RATE_HZ)
    return np.asarray(pyworld.synthesize(pitch, envelope, aperiodicity, RATE_HZ)[: len(audio)])


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/compare-vocoder", description=__doc__, allow_abbrev=False)
    parser.add_argument("corpus", type=Path, help="a folder with .wav or .flac files in or below it")
    parser.add_argument("--count", type=int, default=30, help="recordings to take, evenly spaced (default 30)")
    parser.add_argument("--pesq", action="store_true", help="score PESQ-WB too")
    parser.add_argument("--voxpack", type=Path, required=True, help="the program")
    options = parser.parse_args()

    paths = sorted(path for path in options.corpus.rglob("*") if path.suffix.lower() in {".wav", ".flac"})
    count = min(options.count, len(paths))
    if count < 1:
        parser.error(f"no recordings to compare in {options.corpus}")
    scorers = [SCORERS[name] for name in ["pesq"] * options.pesq + ["stoi", "estoi"]]
    names = [*VARIANTS, "WORLD, Harvest", "WORLD, DIO"]
    rows = []
    for index in range(count):
        audio = read_mono(paths[index * len(paths) // count])
        copies = [through_voxpack(options.voxpack, audio, *variant) for variant in VARIANTS.values()]
        copies += [through_world(audio, harvest=True), through_world(audio, harvest=False)]
        scores = [[scorer.score(audio, copy) for scorer in scorers] for copy in copies]
        if np.isfinite(scores).all():
            rows.append(scores)
    if not rows:
        raise SystemExit("compare-vocoder: every recording is too short or too quiet to score")

    print(f"{f'{len(rows)} recordings':26}" + "".join(f"{scorer.title:>9}" for scorer in scorers))
    for name, means in zip(names, np.mean(rows, axis=0), strict=True):
        cells = (f"{mean:9.{scorer.decimals}f}" for scorer, mean in zip(scorers, means, strict=True))
        print(f"{name:26}" + "".join(cells))


if __name__ == "__main__":
    main()
