#include "analysis/segmentation/segments.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

#include "analysis/segmentation/frame_features.h"

namespace voxpack {
namespace {

constexpr double kHopS = 0.004;
constexpr int kBlockFrames = 5000;
constexpr int kShortestFrames = 5;
constexpr int kLongestFrames = 250;    // bounds the search; a longer pause is joined up again afterwards
constexpr double kSegmentPrice = 300;  // in dB^2 frames: gives a third more segments than speech has phones
constexpr float kBandRangeDb = 60;     // changes further than this under the loudest frames do not count
constexpr float kPeriodicityDb = 15;   // what a change from noise to voice counts for, beside the bands' levels
constexpr double kLoudShare = 0.95;    // the quantile of level that stands for a recording's loud speech
constexpr double kFloorShare = 0.05;   // and for its background
constexpr float kFaintestPower = 1e-12F;

// The kinds' borders.
constexpr float kLowTopHz = 550;
constexpr float kFormantsTopHz = 3200;
constexpr float kSilenceUnderLoudDb = 42;
constexpr float kSilenceOverFloorDb = 6;  // for a noisy room ...
constexpr float kSpeechUnderLoudDb = 22;  // ... but never this near to the loud speech
constexpr float kInaudibleLevelDb = -85;
constexpr float kVoicedPeriodicity = 0.7F;
constexpr float kMurmurDb = -22;          // of the formants against the low band
constexpr float kBuzzOverFormantsDb = 3;  // of the high band ...
constexpr float kBuzzUnderLowDb = 25;     // ... which must also be heard beside the voice

float floored_db(float power) { return 10 * std::log10(power + kFaintestPower); }

float total_power(const FrameFeatures& frame) {
  return std::accumulate(frame.band_power.begin(), frame.band_power.end(), 0.0F);
}

float quantile_of(std::vector<float> values, double share) {
  const auto place = values.begin() + static_cast<ptrdiff_t>(share * static_cast<double>(values.size() - 1));
  std::nth_element(values.begin(), place, values.end());
  return *place;
}

constexpr int kDimensions = kFeatureBands + 2;
using Point = std::array<double, kDimensions>;

// Running sums of the frames' features, scaled so that a squared distance is in dB^2 for one band.
std::vector<Point> running_sums(std::span<const FrameFeatures> frames) {
  std::vector<float> powers(frames.size());
  std::ranges::transform(frames, powers.begin(), total_power);
  const float floor = quantile_of(powers, kLoudShare) * std::pow(10.0F, -kBandRangeDb / 10.0F);
  std::vector<Point> sums(frames.size() + 1);
  for (size_t i = 0; i < frames.size(); ++i) {
    Point& sum = sums[i + 1] = sums[i];
    for (int band = 0; band < kFeatureBands; ++band) {
      sum[band] += floored_db(frames[i].band_power[band] + floor) / std::sqrt(double{kFeatureBands});
    }
    sum[kFeatureBands] += 0.5 * floored_db(powers[i] + floor * kFeatureBands);
    // The periodicity of a faint background is chance.
    sum[kFeatureBands + 1] +=
        kPeriodicityDb * frames[i].periodicity * powers[i] / (powers[i] + 100 * floor + kFaintestPower);
  }
  return sums;
}

// The starts that minimise the frames' squared distances from their segments' means, plus a price for each segment.
// The frames' own squares are the same for any cuts, so a segment costs -|sum|^2 / length.
std::vector<int> best_starts(std::span<const FrameFeatures> frames) {
  const std::vector<Point> sums = running_sums(frames);
  const auto count = static_cast<int>(frames.size());
  std::vector<double> best(count + 1, HUGE_VAL);
  std::vector<int> start_of(count + 1);
  best[0] = 0;
  for (int end = kShortestFrames; end <= count; ++end) {
    for (int start = std::max(end - kLongestFrames, 0); start <= end - kShortestFrames; ++start) {
      std::array<double, 4> lanes{};
      for (int d = 0; d < kDimensions; ++d) {
        const double sum = sums[end][d] - sums[start][d];
        lanes[d % 4] += sum * sum;
      }
      const double cost = best[start] + kSegmentPrice - (lanes[0] + lanes[1] + lanes[2] + lanes[3]) / (end - start);
      if (cost < best[end]) start_of[end] = start;
      best[end] = std::min(best[end], cost);
    }
  }
  std::vector<int> starts;
  for (int end = count; end > 0; end = start_of[end]) starts.push_back(start_of[end]);
  std::ranges::reverse(starts);
  return starts;
}

struct Stretch {
  int64_t first_frame = 0;
  int frames = 0;
  FrameFeatures mean;  // geometric, so that a loud neighbour's edge does not rule it
};

Stretch describe_stretch(int64_t first_frame, std::span<const FrameFeatures> frames) {
  Stretch stretch{first_frame, static_cast<int>(frames.size()), {}};
  const float share = 1 / static_cast<float>(frames.size());
  for (int band = 0; band < kFeatureBands; ++band) {
    float mean_db = 0;
    for (const FrameFeatures& frame : frames) mean_db += share * floored_db(frame.band_power[band]);
    stretch.mean.band_power[band] = std::pow(10.0F, mean_db / 10);
  }
  for (const FrameFeatures& frame : frames) stretch.mean.periodicity += share * frame.periodicity;
  return stretch;
}

// A block's last segment is cut again with the next block, so that blocks leave no borders of their own.
std::vector<Stretch> find_stretches(const SampleReader& read, int64_t frame_total, int rate_hz) {
  std::vector<Stretch> stretches;
  for (int64_t first = 0; first < frame_total;) {
    const auto count = static_cast<int>(std::min<int64_t>(kBlockFrames, frame_total - first));
    const double first_s = (static_cast<double>(first) + 0.5) * kHopS;
    const int64_t first_sample = std::llround((first_s - kFeatureReachS) * rate_hz);
    const std::vector<float> samples = read(first_sample, std::llround((count * kHopS + 2 * kFeatureReachS) * rate_hz));
    const std::vector<FrameFeatures> frames =
        measure_frames({samples, rate_hz}, {first_s - static_cast<double>(first_sample) / rate_hz, kHopS, count});
    std::vector<int> borders = best_starts(frames);
    if (first + count == frame_total) borders.push_back(count);
    for (size_t i = 0; i + 1 < borders.size(); ++i) {
      stretches.push_back(
          describe_stretch(first + borders[i], std::span(frames).subspan(borders[i], borders[i + 1] - borders[i])));
    }
    first += borders.back();
  }
  return stretches;
}

float silence_level_db(std::span<const Stretch> stretches) {
  std::vector<float> levels;
  for (const Stretch& stretch : stretches) {
    levels.insert(levels.end(), 1 + stretch.frames / kShortestFrames, floored_db(total_power(stretch.mean)));
  }
  const float floor_db = quantile_of(levels, kFloorShare);
  // Speech may be a small part of a recording, so its level is taken from what stands out of the background.
  const float top_db = *std::ranges::max_element(levels);
  std::erase_if(levels, [&](float level) { return level < (floor_db + top_db) / 2; });
  const float loud_db = quantile_of(levels, kLoudShare);
  return std::max(kInaudibleLevelDb, std::clamp(floor_db + kSilenceOverFloorDb, loud_db - kSilenceUnderLoudDb,
                                                loud_db - kSpeechUnderLoudDb));
}

std::string_view kind_of(const FrameFeatures& mean, float silence_db, int rate_hz) {
  if (floored_db(total_power(mean)) < silence_db) return "sil";
  const auto level_db = [&](float from_hz, float to_hz) {
    float power = 0;
    for (int band = 0; band < kFeatureBands; ++band) {
      const float centre_hz = (feature_band_start_hz(band, rate_hz) + feature_band_start_hz(band + 1, rate_hz)) / 2;
      if (centre_hz >= from_hz && centre_hz < to_hz) power += mean.band_power[band];
    }
    return floored_db(power);
  };
  const float low_db = level_db(0, kLowTopHz);
  const float high_db = level_db(kFormantsTopHz, HUGE_VALF);
  const float formants_db = level_db(kLowTopHz, kFormantsTopHz);
  if (mean.periodicity < kVoicedPeriodicity) return high_db > level_db(0, kFormantsTopHz) ? "hiss" : "noise";
  if (high_db > formants_db + kBuzzOverFormantsDb && high_db > low_db - kBuzzUnderLowDb) return "buzz";
  return formants_db < low_db + kMurmurDb ? "murmur" : "vowel";
}

}  // namespace

std::vector<Segment> segment_recording(const SampleReader& read, int64_t sample_count, int rate_hz) {
  if (sample_count == 0) return {};
  const auto frame_total = static_cast<int64_t>(static_cast<double>(sample_count) / rate_hz / kHopS);
  const std::vector<Stretch> stretches = find_stretches(read, std::max<int64_t>(frame_total, 1), rate_hz);
  const float silence_db = silence_level_db(stretches);
  std::vector<Segment> segments;
  for (const Stretch& stretch : stretches) {
    const std::string_view kind = kind_of(stretch.mean, silence_db, rate_hz);
    if (kind == "sil" && !segments.empty() && segments.back().kind == kind) continue;
    segments.push_back({static_cast<double>(stretch.first_frame) * kHopS, kind});
  }
  return segments;
}

}  // namespace voxpack
