#include "analysis/coding/targets.h"
#include "codec/tune.h"

#include <cmath>
#include <numeric>

#include "synthesis/kernels/fast_math.h"
#include "synthesis/sources/spectrum.h"

namespace voxpack {
namespace {

constexpr float kQuietestSectionDb = -20;

float power_of_db(float db) { return amplitude_of_db(2 * db); }

// The ear's sensitivity to the power at each grid point, with the point's width, in dB. It falls at both ends.
std::vector<float> hearing_db(int points) {
  std::vector<float> curve(points);
  for (int point = 0; point < points; ++point) {
    const float hz = std::max(hz_of_grid_point(static_cast<float>(point)), 20.0F);
    curve[point] = TUNE(HTILT, 7) * std::log10(1 + hz / kGridCornerHz) -
                   10 * std::log10(1 + std::pow(TUNE(HLOW, 70) / hz, 4.0F)) -
                   10 * std::log10(1 + std::pow(hz / 9000, 6.0F));
  }
  return curve;
}

// Each point's level, raised to what its neighbours in frequency and time spread onto it, from the section's level.
std::vector<float> excitation_db(const Targets& targets, int frames) {
  const int points = targets.points;
  const std::vector<float> hearing = hearing_db(points);
  std::vector<float> level(targets.envelope_db.size());
  for (int frame = 0; frame < frames; ++frame) {
    float* row = &level[static_cast<size_t>(frame) * points];
    const float* envelope = &targets.envelope_db[static_cast<size_t>(frame) * points];
    for (int p = 0; p < points; ++p) row[p] = envelope[p] + hearing[p] - targets.level_db;
    for (int p = 1; p < points; ++p) row[p] = std::max(row[p], row[p - 1] - TUNE(FSPREAD, 2.5));
    for (int p = points - 1; p > 0; --p) row[p - 1] = std::max(row[p - 1], row[p] - TUNE(FSPREAD, 2.5));
  }
  for (size_t i = points; i < level.size(); ++i) level[i] = std::max(level[i], level[i - points] - TUNE(TSPREAD, 2));
  for (size_t i = level.size() - 1; i >= static_cast<size_t>(points); --i) {
    level[i - points] = std::max(level[i - points], level[i] - TUNE(TSPREAD, 2));
  }
  return level;
}

// Two things make an error matter: the loudness of its place, and how near that is to its band's recent peak, since
// the bands' modulations carry the words whatever their level.
void weigh_envelope(Targets& targets, int frames, float treble_emphasis) {
  const int points = targets.points;
  const std::vector<float> level = excitation_db(targets, frames);
  std::vector<float> peak = level;
  const float kPeakDecayDb = TUNE(PDECAY, .1);
  for (size_t i = points; i < peak.size(); ++i) peak[i] = std::max(peak[i], peak[i - points] - kPeakDecayDb);
  for (size_t i = peak.size() - 1; i >= static_cast<size_t>(points); --i) {
    peak[i - points] = std::max(peak[i - points], peak[i] - kPeakDecayDb);
  }
  std::vector<float> loudness_share(points);
  std::vector<float> modulation_share(points);
  for (int p = 0; p < points; ++p) {
    const float hz = hz_of_grid_point(static_cast<float>(p));
    loudness_share[p] = std::pow(1 + hz / kGridCornerHz, -TUNE(LTILT, .5)) *
                        std::pow(1 + std::min(hz, 6000.0F) / kGridCornerHz, treble_emphasis) / 32;
    modulation_share[p] = TUNE(MOD, .4) * (hz + kGridCornerHz) / (hz + TUNE(MCORN, 300)) /
                          (1 + std::pow(hz / 4500, 6.0F)) / (1 + std::pow(110 / (hz + 1), 4.0F)) / 32;
  }
  targets.weights.resize(level.size());
  const float gamma = TUNE(GAMMA, .3), gamma2 = TUNE(GAMMA2, .7), gamma3 = TUNE(GAMMA3, 0.1);
  for (size_t row = 0; row < level.size(); row += points) {
    for (int p = 0; p < points; ++p) {
      const size_t i = row + p;
      const float audible = 1 / (1 + power_of_db(0.5F * (-65 - level[i])));
      targets.weights[i] =
          1e-5F + audible * (loudness_share[p] * power_of_db(gamma * level[i]) +
                             modulation_share[p] * power_of_db(gamma2 * (level[i] - peak[i]) + gamma3 * peak[i]));
    }
  }
}

// Where harmonics lie further apart than the grid's points, only the envelope at the harmonics is heard.
void gather_at_harmonics(std::span<float> weights, float pitch_hz, float cutoff_point) {
  const float kKeptShare = TUNE(COMB, .15);  // for a changed pitch, which reads the envelope elsewhere
  std::array<float, kMaxGridPoints + 1> gathered{};
  int p = 0;
  for (; p < static_cast<int>(weights.size()) && static_cast<float>(p) < cutoff_point; ++p) {
    const float hz = hz_of_grid_point(static_cast<float>(p));
    if ((hz + kGridCornerHz) * (0.6931F / kGridPointsPerOctave) > 0.7F * pitch_hz) break;
    const float place = grid_point_of_hz(std::max(std::round(hz / pitch_hz), 1.0F) * pitch_hz);
    const auto below = std::min(static_cast<int>(place), kMaxGridPoints - 1);
    const float moved = hz < 0.5F * pitch_hz ? 0 : (1 - kKeptShare) * weights[p];
    gathered[below] += moved * (1 - (place - static_cast<float>(below)));
    gathered[below + 1] += moved * (place - static_cast<float>(below));
    weights[p] *= hz < 0.5F * pitch_hz ? 0.3F * kKeptShare : kKeptShare;
  }
  for (size_t i = 0; i < weights.size(); ++i) weights[i] += gathered[i];
}

void set_voicing(const SectionAnalysis& analysis, int frame, Targets& targets) {
  const std::span<float> weights =
      std::span(targets.weights).subspan(static_cast<size_t>(frame) * targets.points, targets.points);
  const float pitch_hz = hz_of_pitch(static_cast<float>(analysis.pitch[frame]) / kPitchUnit);
  // A voiced consonant's voice bar stays harmonic.
  const float cutoff = std::max(static_cast<float>(analysis.cutoff[frame]) / kValueUnit + TUNE(CUTADD, 4),
                                grid_point_of_hz(std::max(TUNE(CUTMIN, 900), 2.5F * pitch_hz)));
  const float noise_db = std::clamp(static_cast<float>(analysis.noise[frame]) / kValueUnit + TUNE(NOISEADD, -7),
                                    TUNE(NOISEMIN, -26), TUNE(NOISEMAX, -3));
  const float weight = targets.frame_weights[frame];
  const float periodic = 1 - power_of_db(noise_db);
  targets.voicing[kPitch][frame] = static_cast<float>(analysis.pitch[frame]) / kValueUnit;
  targets.voicing[kCutoff][frame] = cutoff;
  targets.voicing[kNoise][frame] = noise_db;
  targets.voicing_weights[kPitch][frame] =
      TUNE(WPITCH, 11) * weight * periodic * periodic * std::pow(pitch_hz / 150, TUNE(WPF, 1.7));
  targets.voicing_weights[kCutoff][frame] = TUNE(WCUT, .0015) * weight;
  targets.voicing_weights[kNoise][frame] = TUNE(WNOISE, .005) * weight;
  gather_at_harmonics(weights, pitch_hz, cutoff);
}

}  // namespace

// The frames' powers are averaged with their amplitudes as weights, so pauses hardly count.
float speech_level_db(const SectionAnalysis& analysis) {
  const std::vector<float> hearing = hearing_db(analysis.grid_points);
  double weighted_db = 0;
  double total = 0;
  for (size_t frame = 0; frame < analysis.pitch.size(); ++frame) {
    float power = 0;
    for (int p = 0; p < analysis.grid_points; ++p)
      power += power_of_db(analysis.envelope_db(static_cast<int>(frame), p) + hearing[p]);
    weighted_db += std::sqrt(power) * 10 * std::log10(power / 64);
    total += std::sqrt(power);
  }
  return static_cast<float>(weighted_db / total);
}

Targets make_targets(const SectionAnalysis& analysis, int points, float voice_level_db, float treble_emphasis) {
  const auto frames = static_cast<int>(analysis.pitch.size());
  Targets targets;
  targets.points = points;
  targets.level_db = std::max(speech_level_db(analysis), voice_level_db + kQuietestSectionDb);
  targets.envelope_db.reserve(static_cast<size_t>(frames) * points);
  for (int frame = 0; frame < frames; ++frame) {
    for (int p = 0; p < points; ++p) targets.envelope_db.push_back(analysis.envelope_db(frame, p) + TUNE(BIAS, .2));
  }
  weigh_envelope(targets, frames, treble_emphasis);
  for (auto row = targets.weights.begin(); row != targets.weights.end(); row += points) {
    targets.frame_weights.push_back(std::accumulate(row, row + points, 0.0F));
  }
  targets.voicing.fill(std::vector<float>(frames));
  targets.voicing_weights.fill(std::vector<float>(frames));
  int first = 0;
  for (const PieceLayout& piece : analysis.pieces) {
    for (int t = piece.voiced_first; t < piece.voiced_end; ++t) set_voicing(analysis, first + t, targets);
    first += piece.frames;
  }
  return targets;
}

}  // namespace voxpack
