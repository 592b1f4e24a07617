#include "analysis/pitch/candidates.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "analysis/dsp/band.h"
#include "analysis/dsp/fft.h"
#include "analysis/pitch/speaker_range.h"

namespace voxpack {
namespace {

constexpr double kCandidateRateHz = 7000;     // Enough for a parabola to find a peak of a band 2 kHz wide.
constexpr double kCandidateBlockS = 0.0025;   // Products are summed in blocks, two to a frame.
constexpr double kCandidateMarginS = 0.08;    // Holds the longest window and the filters' ringing.
constexpr double kSearchSlack = 1.06;         // A voice at the very end of the range still shows a peak.
constexpr double kRumbleHz = 45;              // Below any voice.
constexpr double kVoiceBandHz = 1000;         // The plain view: wider resolves more, but decorrelates in a glide.
constexpr double kFlatBandHz = 1200;          // The same for the flattened view.
constexpr double kFlattenWidthHz = 250;       // Narrower evens out single harmonics, and lifts the noise between.
constexpr float kFlatShare = 0.6F;            // The flattened view resists formants; the plain one resists noise.
constexpr double kShortestWindowS = 0.015;    // Shorter follows onsets; longer finds less pitch in noise.
constexpr double kCorrelationPeriods = 2.2;   // The same trade for low voices.
constexpr float kWeakestCandidate = 0.15F;    // Lower bridges rougher frames, with a slower search.
constexpr double kSilentBlockEnergy = 1e-11;  // About 120 dB below the peak.

// Where the frames lie in the band: frame f is centred on the start of block margin_blocks + 2 f.
struct BlockLayout {
  int block_samples = 0;
  int margin_blocks = 0;
  int frames = 0;
  double shortest_window_s = 0;
};

// Halves the spectral contrast in decibels, so that a harmonic on a formant cannot pass for the fundamental.
Band flatten_formants(const Band& band) {
  constexpr int kSize = 256;
  constexpr int kBins = kSize / 2 + 1;
  RealFft fft(kSize);
  std::vector<float> window(kSize);
  for (int n = 0; n < kSize; ++n) window[n] = static_cast<float>(std::sin(std::numbers::pi * (n + 0.5) / kSize));
  const double bin_hz = band.rate_hz / kSize;
  const int reach = static_cast<int>(std::min(kFlattenWidthHz / bin_hz, kSize / 4.0));
  std::vector<float> kernel(2 * reach + 1);
  for (int k = -reach; k <= reach; ++k) kernel[k + reach] = static_cast<float>(reach + 1 - std::abs(k));
  std::vector<float> low_pass(kBins);
  for (int k = 0; k < kBins; ++k) low_pass[k] = static_cast<float>(1 / (1 + std::pow(k * bin_hz / kFlatBandHz, 4)));

  Band flat{std::vector<float>(band.samples.size()), band.first_s, band.rate_hz};
  std::vector<float> power(kBins + 2 * reach);
  for (int start = 0; start + kSize <= band.size(); start += kSize / 2) {
    for (int n = 0; n < kSize; ++n) fft.samples()[n] = window[n] * band.samples[start + n];
    fft.forward();
    for (int k = 0; k < kBins; ++k) power[k + reach] = std::norm(fft.bins()[k]);
    for (int k = 0; k < kBins; ++k) {
      const float smooth = ordered_dot_product(&power[k], kernel.data(), 2 * reach + 1) + 1e-9F;
      fft.bins()[k] *= low_pass[k] / (kSize * std::sqrt(std::sqrt(smooth)));
    }
    fft.inverse();
    for (int n = 0; n < kSize; ++n) flat.samples[start + n] += window[n] * fft.samples()[n];
  }
  return flat;
}

// For each frame, the sum of the blocks around it under a Hann window.
std::vector<float> sum_blocks(std::span<const float> blocks, const BlockLayout& layout, int half_width) {
  std::vector<float> window(2 * half_width);
  for (int i = 0; i < 2 * half_width; ++i) {
    window[i] = 0.5F - 0.5F * std::cos(std::numbers::pi_v<float> * (i + 0.5F) / half_width);
  }
  std::vector<float> sums(layout.frames);
  for (int i = 0; i < 2 * half_width; ++i) {
    const float* source = &blocks[layout.margin_blocks - half_width + i];
    const float weight = window[i];
    for (size_t frame = 0; frame < sums.size(); ++frame) sums[frame] += weight * source[2 * frame];
  }
  return sums;
}

// Block sums of x(n + first_shift) x(n + second_shift). Blocks that would reach outside the band stay zero.
std::vector<float> block_products(const Band& band, const BlockLayout& layout, int first_shift, int second_shift) {
  const int size = layout.block_samples;
  std::vector<float> blocks(2 * (layout.margin_blocks + layout.frames));
  const int end = std::min(static_cast<int>(blocks.size()), (band.size() - std::max(second_shift, 0)) / size);
  for (int block = (std::max(-first_shift, 0) + size - 1) / size; block < end; ++block) {
    const float* start = &band.samples[block * size];
    blocks[block] = ordered_dot_product(start + first_shift, start + second_shift, size);
  }
  return blocks;
}

// The energy of a band under the correlation's windows, at any shift.
class ShiftedEnergy {
 public:
  ShiftedEnergy(const Band& band, const BlockLayout& layout) : layout_(layout) {
    for (int shift = 0; shift < layout.block_samples; ++shift) {
      blocks_.push_back(block_products(band, layout, shift, shift));
      for (float& energy : blocks_.back()) energy += kSilentBlockEnergy;
    }
  }

  [[nodiscard]] std::vector<float> per_frame(int shift, int half_width) const {
    const int size = layout_.block_samples;
    const int within = (shift % size + size) % size;
    BlockLayout moved = layout_;
    moved.margin_blocks += (shift - within) / size;
    return sum_blocks(blocks_[within], moved, half_width);
  }

 private:
  BlockLayout layout_;
  std::vector<std::vector<float>> blocks_;  // By the shift within a block.
};

int window_half_blocks(const BlockLayout& layout, double period_s) {
  const double window_s = std::max(layout.shortest_window_s, kCorrelationPeriods * period_s);
  return static_cast<int>(std::lround(window_s / (2 * kCandidateBlockS)));
}

// Adds share * r(t, lag) for every frame.
void add_correlation(const Band& band, const ShiftedEnergy& energy, const BlockLayout& layout, int lag, float share,
                     std::span<float> correlation) {
  const int half_width = window_half_blocks(layout, lag / band.rate_hz);
  const int back = -lag / 2;
  const std::vector<float> cross = sum_blocks(block_products(band, layout, back, back + lag), layout, half_width);
  const std::vector<float> earlier = energy.per_frame(back, half_width);
  const std::vector<float> later = energy.per_frame(back + lag, half_width);
  for (int frame = 0; frame < layout.frames; ++frame) {
    correlation[frame] += share * cross[frame] / std::sqrt(earlier[frame] * later[frame]);
  }
}

}  // namespace

PitchCandidates find_pitch_candidates(Signal signal, double from_s, double to_s, float usual_hz) {
  Band plain = extract_band(signal, from_s - kCandidateMarginS, to_s + 2 * kCandidateMarginS, kCandidateRateHz);
  zero_phase_high_pass(plain, kRumbleHz);
  const Band flat = flatten_formants(plain);
  zero_phase_low_pass(plain, kVoiceBandHz);

  BlockLayout layout;
  layout.block_samples = std::max(1, static_cast<int>(std::lround(kCandidateBlockS * plain.rate_hz)));
  layout.margin_blocks = static_cast<int>(plain.index_at(from_s)) / layout.block_samples;
  layout.shortest_window_s = std::max(kShortestWindowS, 2.0 / std::max(usual_hz, kLowestPitchHz));
  PitchCandidates found;
  found.grid.first_s = plain.time_s(layout.margin_blocks * layout.block_samples);
  found.grid.hop_s = 2 * layout.block_samples / plain.rate_hz;
  found.grid.count = layout.frames = static_cast<int>((to_s - found.grid.first_s) / found.grid.hop_s) + 2;
  found.frames.resize(layout.frames);

  const ShiftedEnergy plain_energy(plain, layout);
  const ShiftedEnergy flat_energy(flat, layout);
  const std::vector<float> energy = plain_energy.per_frame(0, window_half_blocks(layout, 0));
  for (int frame = 0; frame < layout.frames; ++frame) found.frames[frame].level_db = 10 * std::log10(energy[frame]);

  // Three neighbouring lags are kept at a time, and a peak of the middle one is placed by a parabola.
  const int shortest = std::max(2, static_cast<int>(plain.rate_hz / (kHighestPitchHz * kSearchSlack)));
  const int longest = static_cast<int>(plain.rate_hz * kSearchSlack / kLowestPitchHz);
  std::vector<float> before;
  std::vector<float> middle;
  for (int lag = shortest - 1; lag <= longest + 1; ++lag) {
    std::vector<float> after(layout.frames);
    add_correlation(plain, plain_energy, layout, lag, 1 - kFlatShare, after);
    add_correlation(flat, flat_energy, layout, lag, kFlatShare, after);
    for (size_t frame = 0; frame < before.size(); ++frame) {
      if (middle[frame] < kWeakestCandidate) continue;
      const float rise = middle[frame] - before[frame];
      const float fall = middle[frame] - after[frame];
      if (rise <= 0 || fall < 0) continue;
      const float offset = 0.5F * (rise - fall) / (rise + fall);
      found.frames[frame].candidates.push_back({static_cast<float>(plain.rate_hz / (lag - 1.0 + offset)),
                                                std::min(1.0F, middle[frame] + 0.25F * (rise - fall) * offset)});
    }
    before = std::move(middle);
    middle = std::move(after);
  }
  return found;
}

}  // namespace voxpack
