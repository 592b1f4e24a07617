#include "analysis/dsp/fft.h"

#include <fftw3.h>

#include <algorithm>
#include <map>
#include <mutex>

namespace voxpack {
namespace {
fftwf_complex* as_fftw(std::complex<float>* bins) { return reinterpret_cast<fftwf_complex*>(bins); }
}  // namespace

struct RealFft::Plans {
  fftwf_plan forward = nullptr;
  fftwf_plan inverse = nullptr;

  Plans() = default;
  Plans(const Plans&) = delete;
  Plans& operator=(const Plans&) = delete;
  ~Plans() {
    fftwf_destroy_plan(forward);
    fftwf_destroy_plan(inverse);
  }
};

RealFft::RealFft(int size)
    : size_(size),
      samples_(fftwf_alloc_real(size)),
      bins_(reinterpret_cast<std::complex<float>*>(fftwf_alloc_complex(size / 2 + 1))) {
  if (samples_ == nullptr || bins_ == nullptr) throw std::bad_alloc();
  static std::mutex planner_mutex;  // FFTW's planner is not thread-safe.
  static std::map<int, Plans> plans_by_size;
  const std::lock_guard lock(planner_mutex);
  Plans& plans = plans_by_size[size];
  if (plans.forward == nullptr) {
    plans.forward = fftwf_plan_dft_r2c_1d(size, samples_, as_fftw(bins_), FFTW_ESTIMATE);
    plans.inverse = fftwf_plan_dft_c2r_1d(size, as_fftw(bins_), samples_, FFTW_ESTIMATE);
  }
  plans_ = &plans;
  std::fill_n(samples_, size, 0.0F);
  std::fill_n(bins_, size / 2 + 1, 0.0F);
}

RealFft::~RealFft() {
  fftwf_free(samples_);
  fftwf_free(bins_);
}

void RealFft::forward() { fftwf_execute_dft_r2c(plans_->forward, samples_, as_fftw(bins_)); }

void RealFft::inverse() { fftwf_execute_dft_c2r(plans_->inverse, as_fftw(bins_), samples_); }

}  // namespace voxpack
