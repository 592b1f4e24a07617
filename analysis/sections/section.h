// A section is the unit of the encoder's work: a recording, or up to half a minute of a long one.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "analysis/dsp/signal.h"
#include "codec/parameters/piece_syntax.h"

namespace voxpack {

struct UnitStart {
  int phone = 0;
  int32_t tick = 0;
};

struct Section {
  size_t recording = 0;
  GroupPlace place;
  int carried_phone = kNoPhone;  // of a unit that started before the section
  std::vector<UnitStart> units;  // those that start in it

  [[nodiscard]] int frames() const { return place.end_frame - place.first_frame; }
};

// `silent` says which phones are pauses, where cuts are best.
std::vector<Section> cut_sections(size_t recording, int32_t frames, int rate_hz, std::span<const UnitStart> units,
                                  const std::vector<bool>& silent);

// A section's audio reaches this many frames past each end.
inline constexpr int kMarginFrames = 48;

struct SectionAudio {
  std::vector<float> samples;  // sample kMarginFrames * frame_samples is the centre of the first frame
  int rate_hz = 0;

  [[nodiscard]] Signal signal() const { return {samples, rate_hz}; }
  [[nodiscard]] FrameGrid grid(int first, int count) const {
    const double hop_s = static_cast<double>(frame_samples(rate_hz)) / rate_hz;
    return {(kMarginFrames + first) * hop_s, hop_s, count};
  }
  // The first of the samples that a frame owns.
  [[nodiscard]] const float* frame_start(int frame) const {
    return &samples[(kMarginFrames + frame) * frame_samples(rate_hz) - frame_samples(rate_hz) / 2];
  }
};

// What analysis finds, before any rate is chosen. It is rounded far more finely than any rate codes it.
struct SectionAnalysis {
  int grid_points = 0;
  int top_db = 0;
  std::vector<uint8_t> envelope;  // by frame and then by grid point, in 1/2 dB under top_db
  std::vector<int16_t> pitch;  // these three are by frame, in their streams' units, and count where a piece is voiced
  std::vector<int16_t> cutoff;
  std::vector<int16_t> noise;
  std::vector<PieceLayout> pieces;

  [[nodiscard]] float envelope_db(int frame, int point) const {
    return static_cast<float>(top_db) -
           0.5F * static_cast<float>(envelope[static_cast<size_t>(frame) * grid_points + point]);
  }
};

}  // namespace voxpack
