#include "analysis/segmentation/frame_features.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

#include "analysis/dsp/fft.h"

namespace voxpack {
namespace {

constexpr double kSpectrumWindowS = 0.02;  // trades the timing of bursts against ripple from a low voice's pulses
constexpr float kLowestBandHz = 80;
constexpr float kHighestBandHz = 8000;
constexpr float kBandCornerHz = 700;
constexpr double kLongestPeriodS = 1 / 60.0;
constexpr double kShortestPeriodS = 1 / 500.0;  // a higher voice shows at a multiple of its period
constexpr float kPeriodicTopHz = 1500;          // harmonics above this blur when the pitch moves

// Power spectra under a Hann window, scaled so that the bins add up to the mean square.
class PowerSpectrum {
 public:
  PowerSpectrum(Signal signal, double window_s, double padding_s)
      : signal_(signal),
        window_(static_cast<size_t>(window_s * signal.rate_hz)),
        fft_(static_cast<int>(std::bit_ceil(static_cast<size_t>((window_s + padding_s) * signal.rate_hz)))) {
    const auto size = static_cast<double>(window_.size());
    for (size_t n = 0; n < window_.size(); ++n) {
      const double hann = std::pow(std::sin(std::numbers::pi * (static_cast<double>(n) + 0.5) / size), 2);
      window_[n] = static_cast<float>(hann / std::sqrt(3 * size * fft_.size() / 16));
    }
  }

  [[nodiscard]] int bin_of(float hz) const { return static_cast<int>(std::lround(hz * fft_.size() / signal_.rate_hz)); }

  // The powers are left in the real parts of the bins.
  RealFft& at(double time_s) {
    const int64_t first = std::llround(time_s * signal_.rate_hz) - std::ssize(window_) / 2;
    const int64_t from = std::max<int64_t>(-first, 0);
    const int64_t to = std::min(std::ssize(window_), std::ssize(signal_.samples) - first);
    const std::span<float> samples = fft_.samples();
    std::ranges::fill(samples, 0.0F);
    float sum = 0;
    for (int64_t n = from; n < to; ++n) sum += signal_.samples[first + n];
    const float offset = sum / static_cast<float>(window_.size());
    for (int64_t n = from; n < to; ++n) samples[n] = window_[n] * (signal_.samples[first + n] - offset);
    fft_.forward();
    for (std::complex<float>& bin : fft_.bins()) bin = bin.real() * bin.real() + bin.imag() * bin.imag();
    return fft_;
  }

 private:
  Signal signal_;
  std::vector<float> window_;
  RealFft fft_;
};

// r(lag) / r(0), divided by the same for the window (Boersma, 1993).
float periodicity_at(PowerSpectrum& spectrum, double time_s, int rate_hz, std::span<const float> window_correlation) {
  RealFft& fft = spectrum.at(time_s);
  std::ranges::fill(fft.bins().first(spectrum.bin_of(kLowestBandHz)), 0.0F);
  std::ranges::fill(fft.bins().subspan(spectrum.bin_of(kPeriodicTopHz)), 0.0F);
  fft.inverse();
  const std::span<const float> correlation = fft.samples();
  float best = 0;
  for (auto lag = static_cast<size_t>(kShortestPeriodS * rate_hz); lag < window_correlation.size(); ++lag) {
    best = std::max(best, correlation[lag] / window_correlation[lag]);
  }
  return correlation[0] > 0 ? std::min(best / correlation[0], 1.0F) : 0;
}

}  // namespace

float feature_band_start_hz(int band, int rate_hz) {
  const float low = kBandCornerHz + kLowestBandHz;
  const float high = kBandCornerHz + std::min(kHighestBandHz, static_cast<float>(rate_hz) / 2);
  return low * std::pow(high / low, static_cast<float>(band) / kFeatureBands) - kBandCornerHz;
}

std::vector<FrameFeatures> measure_frames(Signal signal, FrameGrid grid) {
  PowerSpectrum brief(signal, kSpectrumWindowS, 0);
  PowerSpectrum lasting(signal, 2 * kFeatureReachS, kLongestPeriodS);
  std::array<int, kFeatureBands + 1> edges{};
  for (int band = 0; band <= kFeatureBands; ++band) {
    edges[band] = brief.bin_of(feature_band_start_hz(band, signal.rate_hz));
  }
  std::vector<float> window_correlation(static_cast<size_t>(kLongestPeriodS * signal.rate_hz));
  for (size_t lag = 0; lag < window_correlation.size(); ++lag) {
    const double share = static_cast<double>(lag) / (2 * kFeatureReachS * signal.rate_hz);
    const double angle = 2 * std::numbers::pi * share;
    window_correlation[lag] =
        static_cast<float>((1 - share) * (2 + std::cos(angle)) / 3 + std::sin(angle) / (2 * std::numbers::pi));
  }

  std::vector<FrameFeatures> frames(grid.count);
  for (int frame = 0; frame < grid.count; ++frame) {
    const std::span<const std::complex<float>> powers = brief.at(grid.time_s(frame)).bins();
    for (int band = 0; band < kFeatureBands; ++band) {
      for (int bin = edges[band]; bin < edges[band + 1]; ++bin) frames[frame].band_power[band] += powers[bin].real();
    }
    // It changes slowly under so long a window.
    frames[frame].periodicity = frame % 2 == 1 ? frames[frame - 1].periodicity
                                               : periodicity_at(lasting, grid.time_s(frame) + grid.hop_s / 2,
                                                                signal.rate_hz, window_correlation);
  }
  return frames;
}

}  // namespace voxpack
