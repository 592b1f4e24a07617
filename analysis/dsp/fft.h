// Real Fourier transforms through FFTW. Plans are estimated, never timed, so every run gives the same bits.
#pragma once

#include <complex>
#include <span>

namespace voxpack {

// One size of transform with its own buffers. Use one object per thread; the plans behind them are shared.
class RealFft {
 public:
  explicit RealFft(int size);
  RealFft(const RealFft&) = delete;
  RealFft& operator=(const RealFft&) = delete;
  ~RealFft();

  [[nodiscard]] int size() const { return size_; }
  std::span<float> samples() { return {samples_, static_cast<size_t>(size_)}; }
  std::span<std::complex<float>> bins() { return {bins_, static_cast<size_t>(size_ / 2 + 1)}; }

  // bins[k] = sum of samples[n] exp(-2 pi i k n / size). The samples are kept.
  void forward();
  // The inverse, times size. The bins are destroyed.
  void inverse();

 private:
  struct Plans;
  int size_;
  float* samples_;
  std::complex<float>* bins_;
  const Plans* plans_;
};

}  // namespace voxpack
