// The mel-cepstrum as HTS and SPTK define it:
//   log H(w) = the sum over m from 0 of c[m] exp(-i m b(w)),   b(w) = w + 2 atan(alpha sin w / (1 - alpha cos w)).
// H has minimum phase, and turns white noise of unit variance into samples on the 16-bit scale. (Erro et al. halve
// c[m] for m > 0, and count power per Hz.) Frequencies are in radians per sample.
#pragma once

#include <cmath>
#include <complex>
#include <span>
#include <vector>

#include "analysis/vocoder/streams.h"

namespace voxpack {

inline constexpr float kStreamFullScale = 32768;

// b(w). A negative alpha undoes it.
inline double warp_frequency(double radians, double alpha) {
  return radians + 2 * std::atan2(alpha * std::sin(radians), 1 - alpha * std::cos(radians));
}

// log H at each frequency.
std::vector<std::complex<float>> log_response(std::span<const float> cepstrum, double alpha,
                                              std::span<const float> radians);

// The cepstrum of an envelope that is known everywhere: a cosine transform on the warped axis.
class CepstrumTransform {
 public:
  explicit CepstrumTransform(const StreamFormat& format);

  // Where transform() wants log |H|.
  [[nodiscard]] std::span<const float> radians() const { return radians_; }
  void transform(std::span<const float> log_gains, std::span<float> cepstrum) const;

 private:
  std::vector<float> radians_;
  std::vector<float> cosines_;  // a row for each coefficient
};

}  // namespace voxpack
