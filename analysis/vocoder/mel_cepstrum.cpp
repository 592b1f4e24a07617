#include "analysis/vocoder/mel_cepstrum.h"

#include <algorithm>
#include <numbers>
#include <numeric>

namespace voxpack {
namespace {

constexpr int kPointsPerCoefficient = 8;  // fewer would alias the envelope's detail into the cepstrum

}  // namespace

// Horner's rule in the all-pass exp(-i b(w)) = (z - alpha) / (1 - alpha z), where z = exp(-i w).
std::vector<std::complex<float>> log_response(std::span<const float> cepstrum, double alpha,
                                              std::span<const float> radians) {
  const size_t count = radians.size();
  const auto pole = static_cast<float>(alpha);
  std::vector<float> cosine(count), sine(count), real(count), imag(count);
  for (size_t i = 0; i < count; ++i) {
    const float plain = std::cos(radians[i]);
    const float norm = 1 + pole * pole - 2 * pole * plain;
    cosine[i] = ((1 + pole * pole) * plain - 2 * pole) / norm;
    sine[i] = (pole * pole - 1) * std::sin(radians[i]) / norm;
  }
  for (size_t m = cepstrum.size(); m-- > 0;) {
    for (size_t i = 0; i < count; ++i) {
      const float turned = real[i] * cosine[i] - imag[i] * sine[i] + cepstrum[m];
      imag[i] = real[i] * sine[i] + imag[i] * cosine[i];
      real[i] = turned;
    }
  }
  std::vector<std::complex<float>> response(count);
  for (size_t i = 0; i < count; ++i) response[i] = {real[i], imag[i]};
  return response;
}

CepstrumTransform::CepstrumTransform(const StreamFormat& format) {
  const int points = kPointsPerCoefficient * std::max(format.coefficients, 32);
  const auto warped = [&](int point) { return std::numbers::pi * (point + 0.5) / points; };
  for (int i = 0; i < points; ++i) radians_.push_back(static_cast<float>(warp_frequency(warped(i), -format.alpha)));
  for (int m = 0; m < format.coefficients; ++m) {
    for (int i = 0; i < points; ++i) {
      cosines_.push_back(static_cast<float>((m == 0 ? 1 : 2) * std::cos(m * warped(i)) / points));
    }
  }
}

void CepstrumTransform::transform(std::span<const float> log_gains, std::span<float> cepstrum) const {
  for (size_t m = 0; m < cepstrum.size(); ++m) {
    const float* row = &cosines_[m * radians_.size()];
    cepstrum[m] = std::inner_product(log_gains.begin(), log_gains.end(), row, 0.0F);
  }
}

}  // namespace voxpack
