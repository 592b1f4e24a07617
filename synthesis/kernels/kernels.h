// The inner loops of synthesis.
#pragma once

namespace voxpack {

// out[n] += the real part of the sum over k from 1 of (start[k] + n change[k]) exp(2 pi i k (rate n + chirp n^2)).
struct HarmonicRamp {
  const float* start_real;  // entry k - 1 is for harmonic k
  const float* start_imag;
  const float* change_real;
  const float* change_imag;
  int harmonics;
  float rate;  // turns per sample
  float chirp;
};
// `count` is a multiple of 8.
void add_harmonics(const HarmonicRamp& ramp, float* out, int count);

// The orthonormal DCT-IV, in place. `size` is a power of two from 64 to 8192.
void dct4(float* values, int size);

inline constexpr int kResampleReach = 4;  // samples read to each side of a position

// out[n] = the band-limited value of `source` at start + rate n + chirp n^2, which is not negative. Accurate up to
// three quarters of the source's Nyquist frequency. `count` is a multiple of 8.
void resample(const float* source, float start, float rate, float chirp, float* out, int count);

}  // namespace voxpack
