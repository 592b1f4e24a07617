"""Makes Mandarin tones 2 to 4 from tone 1, with voxpack and with Praat's PSOLA, and compares them with real ones."""

import argparse
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import parselmouth
import pyworld
import soundfile
from parselmouth.praat import call as praat

from work_folder import work_folder

RATE_HZ = 16000  # Timbre is compared up to 8 kHz.
HOP_S = 0.005
PITCH_RANGE_HZ = (60, 500)
POINTS = 20  # At which contours are compared, evenly through the voiced part.
CEPSTRA = 24
AUDIBLE_DB = 40
TONES = (2, 3, 4)


@dataclass
class Syllable:
    sound: parselmouth.Sound  # Without the silence around it.
    times_s: np.ndarray  # Of the voiced frames.
    pitch_hz: np.ndarray
    cepstra: np.ndarray  # Of the voiced frames' mel-warped envelopes in dB, without the level.

    def contour_hz(self) -> np.ndarray:
        return np.interp(np.linspace(self.times_s[0], self.times_s[-1], POINTS), self.times_s, self.pitch_hz)


def mel_cepstra(envelopes: np.ndarray) -> np.ndarray:
    """Scaled so that a Euclidean distance is the RMS difference of the smoothed envelopes in dB."""
    places = (np.arange(128) + 0.5) / 128
    mel_hz = 700 * ((1 + 0.95 * RATE_HZ / 2 / 700) ** places - 1)
    bins_hz = np.linspace(0, RATE_HZ / 2, envelopes.shape[1])
    levels_db = np.array([np.interp(mel_hz, bins_hz, 10 * np.log10(envelope)) for envelope in envelopes])
    return levels_db @ np.cos(np.pi * np.outer(places, np.arange(1, CEPSTRA + 1))) * np.sqrt(2) / len(places)


def analyse(path: Path) -> Syllable:
    samples, rate_hz = soundfile.read(path, always_2d=True)
    mono = samples.mean(axis=1)
    power = np.convolve(mono**2, np.ones(rate_hz // 100), "same")
    heard = np.flatnonzero(power > power.max() * 10 ** (-AUDIBLE_DB / 10))
    sound = parselmouth.Sound(mono[heard[0] : heard[-1] + 1], rate_hz)
    pitch = sound.to_pitch_ac(HOP_S, PITCH_RANGE_HZ[0], pitch_ceiling=PITCH_RANGE_HZ[1], octave_jump_cost=0.7)
    pitch_hz, times_s = pitch.selected_array["frequency"], pitch.xs()
    # The longest voiced run, across breaks of up to 40 ms, leaves out chance periodicity in an initial.
    voiced = np.flatnonzero(pitch_hz)
    if len(voiced) == 0:
        raise SystemExit(f"{path}: Praat finds no pitch in it")
    voiced = max(np.split(voiced, np.flatnonzero(np.diff(voiced) > 0.04 / HOP_S) + 1), key=len)
    pitch_hz, times_s = pitch_hz[voiced], times_s[voiced]
    envelopes = pyworld.cheaptrick(sound.resample(RATE_HZ).values[0].copy(), pitch_hz, times_s, RATE_HZ)
    return Syllable(sound, times_s, pitch_hz, mel_cepstra(envelopes))


def pitch_distance_semitones(a: Syllable, b: Syllable) -> float:
    return float(np.sqrt(np.mean((12 * np.log2(a.contour_hz() / b.contour_hz())) ** 2)))


def timbre_distance_db(a: Syllable, b: Syllable) -> float:
    """The mean distance along the best alignment, by symmetric dynamic time warping."""
    distances = np.linalg.norm(a.cepstra[:, None] - b.cepstra[None], axis=2)
    best = np.full((len(a.cepstra) + 1, len(b.cepstra) + 1), np.inf)
    best[0, 0] = 0
    for (i, j), distance in np.ndenumerate(distances):
        best[i + 1, j + 1] = distance + min(best[i, j] + distance, best[i, j + 1], best[i + 1, j])
    return float(best[-1, -1] / sum(distances.shape))


def psola(source: Syllable, real: Syllable, path: Path) -> None:
    """Stretches the source evenly to the real syllable's length, and gives it the real contour."""
    manipulation = praat(source.sound, "To Manipulation", HOP_S, *PITCH_RANGE_HZ)
    pitch = praat("Create PitchTier", "pitch", 0, source.sound.duration)
    for time_s, hz in zip(np.linspace(source.times_s[0], source.times_s[-1], POINTS), real.contour_hz(), strict=True):
        praat(pitch, "Add point", time_s, hz)
    durations = praat("Create DurationTier", "durations", 0, source.sound.duration)
    praat(durations, "Add point", 0, real.sound.duration / source.sound.duration)
    praat([manipulation, pitch], "Replace pitch tier")
    praat([manipulation, durations], "Replace duration tier")
    result = praat(manipulation, "Get resynthesis (overlap-add)")
    soundfile.write(path, result.values[0], round(result.sampling_frequency), "FLOAT")


def make_tone(
    call: argparse.Namespace, folder: Path, name: str, source: Syllable, real: Syllable
) -> dict[str, Syllable]:
    contour = ",".join(f"{100 * i / (POINTS - 1):.2f}:{hz:.1f}" for i, hz in enumerate(real.contour_hz()))
    paths = {way: folder / f"{name}-{way}.wav" for way in ("number", "contour", "psola")}
    for way, options in (("number", []), ("contour", ["--contour", contour])):
        length = f"{1000 * real.sound.duration:.0f}"
        command = [call.voxpack, "syllable", folder / "voice.vxp", name, "--length", length, "-o", paths[way]]
        subprocess.run(command + options, check=True)
    psola(source, real, paths["psola"])
    paths["decoded"] = folder / "decoded" / f"{name[:-1]}1.wav"
    return {"unchanged": source, **{way: analyse(path) for way, path in paths.items()}}


def plot_contours(made: dict[str, dict[str, Syllable]], real: dict[str, Syllable], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(2 * len(made) / len(TONES), 6), layout="constrained")
    axes = figure.subplots(len(TONES), len(made) // len(TONES), sharey=True, squeeze=False).T.flat
    for axis, (name, ways) in zip(axes, made.items(), strict=True):
        for way, syllable in {"real": real[name], **ways}.items():
            axis.plot(syllable.times_s, syllable.pitch_hz, ".", markersize=2, label=way)
        axis.set_title(name)
    figure.axes[0].legend(markerscale=4)
    figure.savefig(path)


def print_table(made: dict[str, dict[str, Syllable]], real: dict[str, Syllable]) -> None:
    titles = {
        "unchanged": "Tone 1, unchanged",
        "decoded": "Tone 1, decoded",
        "number": "voxpack, by tone number",
        "contour": "voxpack, real contour",
        "psola": "PSOLA, real contour",
    }
    print(f"{len(made)} syllables. Pitch: median RMS distance from the real tone. Timbre: mean envelope distance.")
    print("| Made by | Pitch of tones 2 / 3 / 4, semitones | Nearest tone right | Timbre to real, dB | to tone 1, dB |")
    print("|---|---|---|---|---|")
    for way, title in titles.items():
        pitch: dict[int, list[float]] = {tone: [] for tone in TONES}
        right, to_real, to_source = 0, [], []
        for name, ways in made.items():
            gaps = {tone: pitch_distance_semitones(ways[way], real[f"{name[:-1]}{tone}"]) for tone in (1, *TONES)}
            tone = int(name[-1])
            pitch[tone].append(gaps[tone])
            right += gaps[tone] == min(gaps.values())
            to_real.append(timbre_distance_db(ways[way], real[name]))
            to_source.append(timbre_distance_db(ways[way], ways["unchanged"]))
        medians = " / ".join(f"{np.median(values):.2f}" for values in pitch.values())
        print(f"| {title} | {medians} | {right} | {np.mean(to_real):.2f} | {np.mean(to_source):.2f} |")


def measure(call: argparse.Namespace, folder: Path) -> None:
    paths = {path.stem: path for path in sorted(call.corpus.rglob("*")) if path.suffix.lower() in (".wav", ".flac")}
    names = [stem[:-1] for stem in paths if stem[-1] == "1" and all(f"{stem[:-1]}{tone}" in paths for tone in TONES)]
    if not names:
        raise SystemExit(f"{call.corpus} has no syllable in all four tones, such as ma1.wav to ma4.wav")
    with tempfile.TemporaryDirectory() as level_tones:
        for name in names:
            Path(level_tones, paths[f"{name}1"].name).symlink_to(paths[f"{name}1"].resolve())
        command = [call.voxpack, "encode", level_tones, "--auto-segment", "--bitrate", str(call.bitrate)]
        subprocess.run([*command, "-o", folder / "voice.vxp"], check=True)
    subprocess.run([call.voxpack, "decode", folder / "voice.vxp", "-o", folder / "decoded"], check=True)
    real = {f"{name}{tone}": analyse(paths[f"{name}{tone}"]) for name in names for tone in (1, *TONES)}
    made = {name: make_tone(call, folder, name, real[name[:-1] + "1"], real[name]) for name in real if name[-1] != "1"}
    print_table(made, real)
    if call.keep:
        plot_contours(made, real, folder / "pitch.png")


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/measure-tones", description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--voxpack", type=Path, required=True)
    parser.add_argument("--bitrate", type=int, default=16000)
    parser.add_argument("--keep", type=Path)
    call = parser.parse_args()
    parselmouth.praat.run("random_initializeWithSeedUnsafelyButPredictably(1)")  # PSOLA stretches noise at random.
    with work_folder(call.keep) as folder:
        measure(call, folder)


if __name__ == "__main__":
    main()
