#include "synthesis/kernels/kernels.h"

#include <array>
#include <utility>

#include "codec/fixed_point.h"
#include "synthesis/kernels/fast_math.h"

namespace voxpack {
namespace {

constexpr int kTaps = 2 * kResampleReach;
constexpr int kPhases = 128;

// A sinc under a raised-cosine window, normalised to unit gain.
constexpr auto kInterpolator = [] {
  std::array<std::array<float, kTaps>, kPhases> table{};
  for (int phase = 0; phase < kPhases; ++phase) {
    double sum = 0;
    std::array<double, kTaps> taps{};
    for (int tap = 0; tap < kTaps; ++tap) {
      const double x = tap - (kResampleReach - 1) - static_cast<double>(phase) / kPhases;
      const double sinc = x == 0 ? 1 : compile_time_cosine(x / 2 - 0.25) / (3.141592653589793 * x);
      sum += taps[tap] = sinc * (0.56 + 0.44 * compile_time_cosine(x / kTaps));
    }
    for (int tap = 0; tap < kTaps; ++tap) table[phase][tap] = static_cast<float>(taps[tap] / sum);
  }
  return table;
}();

void rotate(float& real, float& imag, float turns) {
  const float cosine = fast_cosine(turns);
  const float sine = fast_sine(turns);
  const float turned = real * cosine - imag * sine;
  imag = real * sine + imag * cosine;
  real = turned;
}

// Radix 2, on interleaved real and imaginary parts.
void fourier_transform(float* values, int size) {
  for (int i = 1, j = 0; i < size; ++i) {
    int bit = size / 2;
    for (; (j & bit) != 0; bit /= 2) j ^= bit;
    j |= bit;
    if (i >= j) continue;
    std::swap(values[2 * i], values[2 * j]);
    std::swap(values[2 * i + 1], values[2 * j + 1]);
  }
  for (int half = 1; half < size; half *= 2) {
    for (int k = 0; k < half; ++k) {
      float cosine = 1;
      float sine = 0;
      rotate(cosine, sine, -0.5F * static_cast<float>(k) / static_cast<float>(half));
      for (float* a = values + 2 * k; a < values + 2 * size; a += 4 * half) {
        float* b = a + 2 * half;
        const float real = b[0] * cosine - b[1] * sine;
        const float imag = b[0] * sine + b[1] * cosine;
        b[0] = a[0] - real;
        b[1] = a[1] - imag;
        a[0] += real;
        a[1] += imag;
      }
    }
  }
}

}  // namespace

// Horner's rule in z = exp(2 pi i phase).
void add_harmonics(const HarmonicRamp& ramp, float* out, int count) {
  constexpr int kLanes = 16;
  for (int first = 0; first < count; first += kLanes) {
    std::array<float, kLanes> time, cosine, sine, real{}, imag{};
    for (int i = 0; i < kLanes; ++i) {
      time[i] = static_cast<float>(first + i);
      cosine[i] = fast_cosine(time[i] * (ramp.rate + time[i] * ramp.chirp));
      sine[i] = fast_sine(time[i] * (ramp.rate + time[i] * ramp.chirp));
    }
    for (int k = ramp.harmonics - 1; k >= 0; --k) {
      for (int i = 0; i < kLanes; ++i) {
        const float sum_real = real[i] + ramp.start_real[k] + time[i] * ramp.change_real[k];
        const float sum_imag = imag[i] + ramp.start_imag[k] + time[i] * ramp.change_imag[k];
        real[i] = sum_real * cosine[i] - sum_imag * sine[i];
        imag[i] = sum_real * sine[i] + sum_imag * cosine[i];
      }
    }
    for (int i = 0; i < kLanes && first + i < count; ++i) out[first + i] += real[i];
  }
}

// A complex transform of half the size, between two rotations, of the pairs (x[2n], x[size - 1 - 2n]).
void dct4(float* values, int size) {
  const float scale = square_root(2.0F / static_cast<float>(size));
  const auto reverse_odd_and_rotate = [&](bool before) {
    const auto reverse_odd = [&] {
      for (int i = 1; i < size / 2; i += 2) std::swap(values[i], values[size - i]);
    };
    if (before) reverse_odd();
    for (int n = 0; n < size / 2; ++n) {
      rotate(values[2 * n], values[2 * n + 1], -(static_cast<float>(n) + 0.125F) / static_cast<float>(2 * size));
      if (before) continue;
      values[2 * n] *= scale;
      values[2 * n + 1] *= -scale;
    }
    if (!before) reverse_odd();
  };
  reverse_odd_and_rotate(true);
  fourier_transform(values, size / 2);
  reverse_odd_and_rotate(false);
}

void resample(const float* source, float start, float rate, float chirp, float* out, int count) {
  for (int n = 0; n < count; ++n) {
    const auto time = static_cast<float>(n);
    const auto place = static_cast<int>((start + time * (rate + time * chirp)) * kPhases + 0.5F);
    const float* near = source + place / kPhases - (kResampleReach - 1);
    float sum = 0;
    for (int tap = 0; tap < kTaps; ++tap) sum += near[tap] * kInterpolator[place % kPhases][tap];
    out[n] = sum;
  }
}

}  // namespace voxpack
