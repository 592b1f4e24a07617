#include "synthesis/playback/refinement_track.h"

#include "synthesis/kernels/fast_math.h"
#include "synthesis/kernels/kernels.h"

namespace voxpack {
namespace {

constexpr float kLargestFormantError = 0.1F;  // octaves; about the least shift that changes a vowel's colour
constexpr float kLargestNoiseStretch = 1.1F;
constexpr float kLargestVoicedStretch = 2.05F;
constexpr float kLargestDrift = 0.6F;  // periods; over a half, so that a jump is not undone at the next knot

bool can_follow(const Following& knot) {
  const bool voiced = knot.period_samples > 0;
  const float moved = voiced ? knot.pitch_octaves : 0;
  const float stretch = std::max(knot.time_scale, 1 / knot.time_scale);
  return std::abs(moved - knot.formant_octaves) <= kLargestFormantError &&
         stretch <= (voiced ? kLargestVoicedStretch : kLargestNoiseStretch);
}

int64_t position_of(float samples) {
  return int64_t{static_cast<int32_t>(samples * 1024)} * (1 << (kPositionBits - 10));
}

}  // namespace

Status RefinementTrack::start(const Database& database, const RecordingEntry& recording, const Following& knot,
                              int64_t join_sample, std::span<const float> tail) {
  frame_ = frame_samples(database.model.rate_hz);
  last_ = knot;
  read_position_ = knot.position;
  weight_ = can_follow(knot) ? 1 : 0;
  const int reach = tail.empty() ? 0 : std::min(static_cast<int>(0.5F * knot.period_samples) + 1, 2 * frame_);
  const auto length = static_cast<int>(tail.size());
  Status status = reader_.seek(database, recording, (knot.position >> kPositionBits) - reach);
  if (status == Status::kOk) status = reader_.decode_through(join_sample + reach + length + frame_);
  if (status != Status::kOk || reach <= 1) return status;

  std::array<float, 2 * kMaxFrameSamples> candidate;
  float best = 0;
  for (int shift = -reach; shift <= reach; shift += std::max(frame_ / 32, 1)) {
    reader_.read((join_sample + shift) * (1 << kPositionBits), 1, candidate.data(), length);
    float match = 0;
    float energy = 1e-20F;
    for (int i = 0; i < length; ++i) {
      match += candidate[i] * tail[i];
      energy += candidate[i] * candidate[i];
    }
    if (match / square_root(energy) <= best) continue;
    best = match / square_root(energy);
    read_position_ = knot.position + int64_t{shift} * (1 << kPositionBits);
  }
  return Status::kOk;
}

Status RefinementTrack::step(const Following& knot, std::span<float> out) {
  const auto count = static_cast<int>(out.size());
  const float weight = can_follow(knot) ? 1 : 0;
  const float rate = std::clamp(0.5F * (last_.pitch_ratio + knot.pitch_ratio), 0.5F, 2.0F);
  const int64_t advance = position_of(rate * static_cast<float>(count));
  const int64_t lead = read_position_ + advance - knot.position;
  const float drift = static_cast<float>(static_cast<int32_t>(lead >> (kPositionBits - 8))) / 256;
  int64_t jump = 0;
  if (weight_ == 0) {
    jump = lead;
  } else if (knot.period_samples == 0) {
    if (knot.time_scale == 1 || std::abs(drift) > static_cast<float>(2 * frame_)) jump = lead;
  } else if (std::abs(drift) > kLargestDrift * knot.period_samples) {
    const auto periods = static_cast<int>(drift / knot.period_samples + (drift < 0 ? -0.5F : 0.5F));
    jump = position_of(static_cast<float>(periods) * knot.period_samples);
  }

  const int64_t furthest = std::max(read_position_ + advance - std::min<int64_t>(jump, 0), knot.position);
  const Status status = reader_.decode_through((furthest >> kPositionBits) + kResampleReach + frame_ / 2);
  const float per_sample = 1 / static_cast<float>(count);
  reader_.read(read_position_ - (weight_ == 0 ? jump : 0), rate, out.data(), count);
  if (jump != 0 && weight_ != 0) {
    std::array<float, 2 * kMaxFrameSamples> landed;
    reader_.read(read_position_ - jump, rate, landed.data(), count);
    for (int i = 0; i < count; ++i) {
      const float share = static_cast<float>(i) * per_sample;
      // Periods add in amplitude, and noise in power.
      out[i] = knot.period_samples > 0 ? out[i] + share * (landed[i] - out[i])
                                       : square_root(1 - share) * out[i] + square_root(share) * landed[i];
    }
  }
  const float first = weight_ * last_.gain;
  const float change = (weight * knot.gain - first) * per_sample;
  for (int i = 0; i < count; ++i) out[i] *= first + change * static_cast<float>(i);
  read_position_ += advance - jump;
  weight_ = weight;
  last_ = knot;
  return status;
}

void RefinementTrack::make_room(HarmonicKnot& knot, std::span<float> noise) const {
  const auto frame =
      static_cast<int32_t>(((read_position_ >> kPositionBits) + frame_ / 2) >> std::countr_zero(unsigned(frame_)));
  if (weight_ > 0) reader_.make_room(frame, weight_, last_.pitch_ratio, knot, noise);
}

}  // namespace voxpack
