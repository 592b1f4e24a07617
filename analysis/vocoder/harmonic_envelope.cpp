#include "analysis/vocoder/harmonic_envelope.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <numbers>
#include <utility>

#include "analysis/vocoder/mel_cepstrum.h"

namespace voxpack {
namespace {

constexpr double kCepstrumSmoothing = 2e-4;  // the paper's eta: ripple between harmonics against error at them
constexpr int kSincReach = 4;                // in harmonics; the paper's q

}  // namespace

// With cos(j b) cos(m b) = (cos((j - m) b) + cos((j + m) b)) / 2, the normal equations need only one sum for each lag.
void fit_discrete_cepstrum(std::span<const float> log_gains, double pitch_radians, double alpha,
                           std::span<float> cepstrum) {
  const auto size = static_cast<int>(cepstrum.size());
  std::vector<double> lag_sums(2 * cepstrum.size());
  Eigen::VectorXd projections = Eigen::VectorXd::Zero(size);
  const auto add_point = [&](double radians, double log_gain) {
    const double first = std::cos(warp_frequency(radians, alpha));
    double before = first;
    double cosine = 1;
    for (int lag = 0; lag < 2 * size; ++lag) {
      lag_sums[lag] += cosine;
      if (lag < size) projections[lag] += cosine * log_gain;
      before = std::exchange(cosine, 2 * first * cosine - before);
    }
  };
  // As in the paper's sinc envelope, the level of the fundamental holds below it.
  add_point(0, log_gains[0]);
  for (size_t k = 0; k < log_gains.size(); ++k) add_point(static_cast<double>(k + 1) * pitch_radians, log_gains[k]);

  Eigen::MatrixXd normal(size, size);
  for (int j = 0; j < size; ++j) {
    for (int m = 0; m < size; ++m) normal(j, m) = (lag_sums[std::abs(j - m)] + lag_sums[j + m]) / 2;
    normal(j, j) += kCepstrumSmoothing * 2 * std::numbers::pi * std::numbers::pi * j * j;
  }
  const Eigen::VectorXd solution = normal.llt().solve(projections);
  for (int m = 0; m < size; ++m) cepstrum[m] = static_cast<float>(solution[m]);
}

std::vector<float> interpolate_harmonics(std::span<const float> log_gains, double pitch_radians,
                                         std::span<const float> radians) {
  std::vector<float> envelope;
  envelope.reserve(radians.size());
  for (const float frequency : radians) {
    const double place = frequency / pitch_radians;
    double sum = 0;
    double total_weight = 0;  // nearly 1; dividing by it keeps the shape independent of the level
    for (int k = static_cast<int>(place) + 1 - kSincReach; k <= static_cast<int>(place) + kSincReach; ++k) {
      const double angle = std::numbers::pi * (place - k);
      const double weight = (1 + std::cos(angle / kSincReach)) / 2 * (angle == 0 ? 1 : std::sin(angle) / angle);
      sum += weight * log_gains[std::clamp<size_t>(std::abs(k), 1, log_gains.size()) - 1];
      total_weight += weight;
    }
    envelope.push_back(static_cast<float>(sum / total_weight));
  }
  return envelope;
}

}  // namespace voxpack
