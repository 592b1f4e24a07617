// Harmonics plus noise with a known pitch contour and cut-off.
#pragma once

#include <cmath>
#include <functional>
#include <numbers>
#include <random>
#include <vector>

namespace voxpack {

struct SyntheticVoice {
  std::function<double(double)> pitch_hz;  // Of the time in seconds.
  int rate_hz = 16000;
  double length_s = 0.4;
  double top_hz = 3000;                                                                // No harmonic lies above.
  std::function<double(int)> amplitude = [](int harmonic) { return 0.2 / harmonic; };  // The fundamental is 1.

  [[nodiscard]] std::vector<float> render() const {
    std::vector<float> samples(static_cast<size_t>(length_s * rate_hz));
    std::vector<double> amplitudes;
    double phase = 0;
    for (size_t n = 0; n < samples.size(); ++n) {
      const double hz = pitch_hz((static_cast<double>(n) + 0.5) / rate_hz);
      double sum = 0;
      for (int k = 1; k * hz < top_hz; ++k) {
        if (std::ssize(amplitudes) < k) amplitudes.push_back(amplitude(k));
        sum += amplitudes[k - 1] * std::sin(k * phase + 0.1 * k * k);
      }
      samples[n] = static_cast<float>(sum);
      phase += 2 * std::numbers::pi * hz / rate_hz;
    }
    return samples;
  }
};

// Adds seeded uniform white noise, the same with every standard library.
inline void add_uniform_noise(std::vector<float>& samples, double peak, unsigned seed = 1) {
  std::mt19937 random(seed);
  for (float& sample : samples) sample += static_cast<float>(peak * (static_cast<double>(random()) / 2147483648.0 - 1));
}

// Passes the samples through one formant, with a gain of about 1 at its centre.
inline void apply_formant(std::vector<float>& samples, int rate_hz, double centre_hz, double bandwidth_hz) {
  const double radius = std::exp(-std::numbers::pi * bandwidth_hz / rate_hz);
  const double angle = 2 * std::numbers::pi * centre_hz / rate_hz;
  double last = 0;
  double before_last = 0;
  for (float& sample : samples) {
    const double output = sample + 2 * radius * std::cos(angle) * last - radius * radius * before_last;
    before_last = last;
    last = output;
    sample = static_cast<float>(output * 2 * (1 - radius) * std::sin(angle));
  }
}

}  // namespace voxpack
