#include "analysis/pitch/harmonic_model.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace voxpack {

using Eigen::MatrixXf;
using Eigen::VectorXf;

HarmonicModel::HarmonicModel(Signal signal, const VoicedRun& run, float top_hz) : grid_(run.grid) {
  const float mean_hz = run_pitch(run).mean();
  const float highest_hz = std::ranges::max(run.pitch_hz);
  harmonics_ = std::max(1, static_cast<int>(top_hz / mean_hz));
  const double from_s = grid_.time_s(0) - grid_.hop_s / 2;
  const double to_s = grid_.time_s(grid_.count) - grid_.hop_s / 2;
  const double margin_s = 1.5 / std::ranges::min(run.pitch_hz);
  const Band band = extract_band(signal, from_s - margin_s, to_s + margin_s, 2.5 * (harmonics_ + 0.2) * highest_hz);
  harmonics_ = std::max(1, std::min(harmonics_, static_cast<int>(band.rate_hz / (2 * highest_hz) - 0.25)));

  const int first = static_cast<int>(std::ceil(band.index_at(from_s)));
  const int count = std::max(1, static_cast<int>(std::ceil(band.index_at(to_s))) - first);
  first_frame_ = (band.time_s(first) - grid_.first_s) / grid_.hop_s;
  frames_per_sample_ = 1 / (band.rate_hz * grid_.hop_s);
  target_ = Eigen::Map<const VectorXf>(&band.samples[first], count);
  const float norm = target_.norm();
  silent_ = norm < 1e-6F;
  if (!silent_) target_ /= norm;
  measure_envelope(band, first, run.pitch_hz);
}

float HarmonicModel::error_share(const VectorXf& pitch_hz) {
  set_pitch(pitch_hz);
  return residual_.squaredNorm();
}

void HarmonicModel::set_pitch(const VectorXf& pitch_hz) {
  if (pitch_hz_.size() > 0 && pitch_hz == pitch_hz_) return;
  pitch_hz_ = pitch_hz;
  const VectorXf phase = integrate(pitch_hz);
  const Eigen::ArrayXf cosine = phase.array().cos();
  const Eigen::ArrayXf sine = phase.array().sin();
  basis_.resize(samples(), 2 * harmonics_);
  basis_.col(0) = envelope_.array() * cosine;
  basis_.col(1) = envelope_.array() * sine;
  for (int column = 2; column < 2 * harmonics_; column += 2) {
    basis_.col(column) = basis_.col(column - 2).array() * cosine - basis_.col(column - 1).array() * sine;
    basis_.col(column + 1) = basis_.col(column - 1).array() * cosine + basis_.col(column - 2).array() * sine;
  }
  gram_.compute(gram_matrix());
  amplitudes_ = solve(target_);
  residual_ = target_ - basis_ * amplitudes_;
}

MatrixXf HarmonicModel::jacobian(const MatrixXf& pitch_changes) const {
  VectorXf turned(amplitudes_.size());
  for (int k = 1; k <= harmonics_; ++k) {
    turned[2 * k - 2] = k * amplitudes_[2 * k - 1];
    turned[2 * k - 1] = -k * amplitudes_[2 * k - 2];
  }
  const VectorXf per_radian = basis_ * turned;
  MatrixXf columns(samples(), pitch_changes.cols());
  for (int j = 0; j < columns.cols(); ++j) {
    const VectorXf change = per_radian.cwiseProduct(integrate(pitch_changes.col(j)));
    columns.col(j) = basis_ * solve(change) - change;
  }
  return columns;
}

// The root of the power under a triangle of two periods, which has no ripple at the pitch.
void HarmonicModel::measure_envelope(const Band& band, int first, std::span<const float> pitch_hz) {
  // Summing twice turns a triangular average into a second difference.
  std::vector<double> twice(band.size() + 1);
  double once = 0;
  for (int n = 0; n < band.size(); ++n) {
    once += band.samples[n] * band.samples[n];
    twice[n + 1] = twice[n] + once;
  }
  envelope_.resize(samples());
  for (int n = 0; n < samples(); ++n) {
    const int centre = first + n;
    const double period = band.rate_hz / value_between(pitch_hz, first_frame_ + n * frames_per_sample_);
    const int reach = std::max(1, std::min({static_cast<int>(std::lround(period)), centre, band.size() - centre}));
    const double sum = twice[centre + reach] - 2 * twice[centre] + twice[centre - reach];
    envelope_[n] = static_cast<float>(std::sqrt(std::max(sum, 1e-12)) / reach);
  }
  envelope_.normalize();
}

// 2 pi times the integral, up to each sample, of values that are linear between frames and held outside them.
VectorXf HarmonicModel::integrate(const VectorXf& per_frame) const {
  const auto radians = static_cast<float>(2 * std::numbers::pi * grid_.hop_s);
  VectorXf integral(samples());
  float at_frame = 0;
  int frame = 0;
  for (int n = 0; n < samples(); ++n) {
    const double position = first_frame_ + n * frames_per_sample_;
    for (; frame + 1 < grid_.count && frame + 1 <= position; ++frame) {
      at_frame += 0.5F * (per_frame[frame] + per_frame[frame + 1]);
    }
    const auto rest = static_cast<float>(position - frame);
    const float slope = rest > 0 && frame + 1 < grid_.count ? per_frame[frame + 1] - per_frame[frame] : 0;
    integral[n] = radians * (at_frame + rest * (per_frame[frame] + 0.5F * slope * rest));
  }
  return integral;
}

VectorXf HarmonicModel::correlate(const VectorXf& values) const {
  VectorXf products(basis_.cols());
  for (int column = 0; column < basis_.cols(); ++column) products[column] = basis_.col(column).dot(values);
  return products;
}

// A product of harmonics j and k is a sum of harmonics j - k and j + k, so the whole matrix follows from the sums
// of e^2 cos(m phi) and e^2 sin(m phi) for m up to twice the number of harmonics.
MatrixXf HarmonicModel::gram_matrix() const {
  const int top = harmonics_;
  const VectorXf low = correlate(envelope_);
  const VectorXf by_cosine = correlate(basis_.col(2 * top - 2));
  const VectorXf by_sine = correlate(basis_.col(2 * top - 1));
  std::vector<float> cosines(2 * top + 1, 0.5F);  // Halved, as every use is; the envelope has unit energy.
  std::vector<float> sines(2 * top + 1);
  for (int m = 1; m <= top; ++m) {
    cosines[m] = 0.5F * low[2 * m - 2];
    sines[m] = 0.5F * low[2 * m - 1];
    cosines[top + m] = 0.5F * (by_cosine[2 * m - 2] - by_sine[2 * m - 1]);
    sines[top + m] = 0.5F * (by_cosine[2 * m - 1] + by_sine[2 * m - 2]);
  }
  MatrixXf gram = MatrixXf::Zero(2 * top, 2 * top);  // Only the lower triangle is read.
  for (int j = 1; j <= top; ++j) {
    for (int k = 1; k <= j; ++k) {
      gram(2 * j - 2, 2 * k - 2) = cosines[j - k] + cosines[j + k];
      gram(2 * j - 1, 2 * k - 1) = cosines[j - k] - cosines[j + k];
      gram(2 * j - 1, 2 * k - 2) = sines[j + k] + sines[j - k];
      gram(2 * j - 2, 2 * k - 1) = sines[j + k] - sines[j - k];
    }
  }
  gram.diagonal().array() += 1e-4F;  // Keeps it definite when the energy lies within a single period.
  return gram;
}

}  // namespace voxpack
