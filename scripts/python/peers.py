"""The codecs that voxpack is set beside, through Debian's shared libraries. Audio is 16 kHz with full scale at 1."""

import ctypes
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import signal

Audio = NDArray[np.float64]
Pcm = NDArray[np.int16]

RATE_HZ = 16000
FRAME_SAMPLES = 320
LONGEST_DELAY_SAMPLES = 800
PACKET_BYTES = 1500


@dataclass(frozen=True)
class Passed:
    """What came out of a codec: late by its delay, and longer than what went in."""

    audio: Audio
    bits_per_s: float


@dataclass(frozen=True)
class Peer:
    codec: str
    bits_per_s: int
    run: Callable[[Audio, int], Passed]

    @property
    def name(self) -> str:
        return f"{self.codec} {self.bits_per_s}"


def to_pcm(audio: Audio) -> Pcm:
    return np.clip(np.round(audio * 32768), -32768, 32767).astype(np.int16)


def handle(create: Any, *arguments: object) -> ctypes.c_void_p:
    create.restype = ctypes.c_void_p
    address = create(*arguments)
    if not address:
        raise OSError(f"{create.__name__} failed")
    return ctypes.c_void_p(address)


def frame_by_frame(audio: Audio, rate_hz: int, size: int, round_trip: Callable[[Any, Any], int]) -> Passed:
    """round_trip(frame, packet) codes and decodes a frame in place, and returns its payload in bits."""
    counted = max(1, -(-len(audio) // size))
    frames = np.zeros((counted + -(-LONGEST_DELAY_SAMPLES // size), size), np.int16)  # The rest flush the delay.
    frames.flat[: len(audio)] = to_pcm(audio)
    packet = ctypes.create_string_buffer(PACKET_BYTES)
    bits = [round_trip(frame.ctypes.data_as(ctypes.c_void_p), packet) for frame in frames]
    return Passed(frames.ravel() / 32768.0, sum(bits[:counted]) * rate_hz / (counted * size))


def run_codec2(audio: Audio, bits_per_s: int) -> Passed:
    library = ctypes.CDLL("libcodec2.so.1.0")
    mode = {2400: 1, 1200: 5}[bits_per_s]
    sender, receiver = handle(library.codec2_create, mode), handle(library.codec2_create, mode)

    def round_trip(frame: Any, packet: Any) -> int:
        library.codec2_encode(sender, packet, frame)
        library.codec2_decode(receiver, frame, packet)
        return library.codec2_bits_per_frame(sender)

    narrow = signal.resample_poly(audio, 1, 2)
    passed = frame_by_frame(narrow, RATE_HZ // 2, library.codec2_samples_per_frame(sender), round_trip)
    library.codec2_destroy(sender)
    library.codec2_destroy(receiver)
    return Passed(signal.resample_poly(passed.audio, 2, 1), passed.bits_per_s)


def run_amr_wb(audio: Audio, bits_per_s: int) -> Passed:
    encoding, decoding = ctypes.CDLL("libvo-amrwbenc.so.0"), ctypes.CDLL("libopencore-amrwb.so.0")
    mode = {6600: 0, 8850: 1, 12650: 2}[bits_per_s]
    sender, receiver = handle(encoding.E_IF_init), handle(decoding.D_IF_init)

    def round_trip(frame: Any, packet: Any) -> int:
        encoding.E_IF_encode(sender, mode, frame, packet, 0)
        decoding.D_IF_decode(receiver, packet, frame, 0)
        return bits_per_s * FRAME_SAMPLES // RATE_HZ  # Without the packet's header byte and padding.

    passed = frame_by_frame(audio, RATE_HZ, FRAME_SAMPLES, round_trip)
    encoding.E_IF_exit(sender)
    decoding.D_IF_exit(receiver)
    return passed


def run_opus(audio: Audio, bits_per_s: int) -> Passed:
    library = ctypes.CDLL("libopus.so.0")
    application_voip = 2048
    sender = handle(library.opus_encoder_create, RATE_HZ, 1, application_voip, None)
    receiver = handle(library.opus_decoder_create, RATE_HZ, 1, None)
    requests = {
        4002: bits_per_s,  # OPUS_SET_BITRATE
        4008: 1103,  # OPUS_SET_BANDWIDTH to wideband; left alone, Opus drops to narrowband at low rates.
        4010: 10,  # OPUS_SET_COMPLEXITY
        4024: 3001,  # OPUS_SET_SIGNAL to voice
    }
    if any(library.opus_encoder_ctl(sender, request, value) for request, value in requests.items()):
        raise OSError("libopus refused a setting")

    def round_trip(frame: Any, packet: Any) -> int:
        length = library.opus_encode(sender, frame, FRAME_SAMPLES, packet, PACKET_BYTES)
        if length < 0 or library.opus_decode(receiver, packet, length, frame, FRAME_SAMPLES, 0) < 0:
            raise OSError("libopus failed on a frame")
        return 8 * length

    passed = frame_by_frame(audio, RATE_HZ, FRAME_SAMPLES, round_trip)
    library.opus_encoder_destroy(sender)
    library.opus_decoder_destroy(receiver)
    return passed


PEERS = (
    *(Peer("Codec 2", rate, run_codec2) for rate in (1200, 2400)),
    *(Peer("AMR-WB", rate, run_amr_wb) for rate in (6600, 8850, 12650)),
    *(Peer("Opus", rate, run_opus) for rate in (8000, 12000, 16000)),
)


def find_delay(originals: Sequence[Audio], outputs: Sequence[Audio]) -> int:
    """The lag in samples at which the envelopes agree best over all the recordings. A vocoder keeps no waveform."""

    def envelope(audio: Audio) -> Audio:
        magnitude = np.abs(signal.hilbert(audio))
        return magnitude - magnitude.mean()

    agreement = np.zeros(LONGEST_DELAY_SAMPLES)
    for original, output in zip(originals, outputs, strict=True):
        late = envelope(output)[: len(original) + LONGEST_DELAY_SAMPLES - 1]
        agreement += signal.correlate(late, envelope(original), mode="valid")
    return int(agreement.argmax())


def transcode(peer: Peer, originals: Sequence[Audio]) -> tuple[list[Audio], list[float]]:
    """Each recording through the codec, in step with its original and as long; and the rate of its payload."""
    passed = [peer.run(original, peer.bits_per_s) for original in originals]
    delay = find_delay(originals, [each.audio for each in passed])
    copies = [each.audio[delay : delay + len(original)] for original, each in zip(originals, passed, strict=True)]
    return copies, [each.bits_per_s for each in passed]
