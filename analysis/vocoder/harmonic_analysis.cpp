#include "analysis/vocoder/harmonic_analysis.h"

#include <Eigen/Core>
#include <cmath>
#include <complex>
#include <numbers>

namespace voxpack {
namespace {

constexpr int kAnalysisPeriods = 3;

// The windowed samples as phasors, each of which turns by its own angle from one term of the model to the next.
class TermPhasors {
 public:
  void add(double sample, double cycles, double weight) {
    if (count_ % kLanes == 0) groups_.emplace_back();
    Group& group = groups_.back();
    const int lane = count_++ % kLanes;
    const double angle = 2 * std::numbers::pi * cycles / kAnalysisPeriods;
    const double window = weight * (1 + std::cos(angle));
    group.real[lane] = static_cast<float>(window * sample);
    group.turn_real[lane] = static_cast<float>(std::cos(angle));
    group.turn_imag[lane] = static_cast<float>(std::sin(angle));
    window_energy_ += window * window;
  }

  // The next term's power density.
  float next_term() {
    Lanes sum_real = Lanes::Zero();
    Lanes sum_imag = Lanes::Zero();
    for (Group& group : groups_) {
      const Lanes turned = group.real * group.turn_real - group.imag * group.turn_imag;
      group.imag = group.real * group.turn_imag + group.imag * group.turn_real;
      group.real = turned;
      sum_real += group.real;
      sum_imag += group.imag;
    }
    return static_cast<float>(std::norm(std::complex(sum_real.sum(), sum_imag.sum())) / window_energy_);
  }

 private:
  static constexpr int kLanes = 8;
  using Lanes = Eigen::Array<float, kLanes, 1>;
  struct Group {
    Lanes real = Lanes::Zero(), imag = Lanes::Zero(), turn_real = Lanes::Zero(), turn_imag = Lanes::Zero();
  };

  std::vector<Group> groups_;
  int count_ = 0;
  double window_energy_ = 0;
};

}  // namespace

std::vector<float> harmonic_densities(Signal signal, const VoicedRun& run, int frame) {
  const double rate_hz = signal.rate_hz;
  const double pitch_hz = run.pitch_hz[frame];
  const int64_t centre = std::llround(run.grid.time_s(frame) * rate_hz);
  const auto sample_at = [&](int64_t n) { return n >= 0 && n < std::ssize(signal.samples) ? signal.samples[n] : 0; };
  TermPhasors phasors;
  phasors.add(sample_at(centre), 0, 1);
  for (const int direction : {-1, 1}) {
    double cycles = 0;
    for (int offset = 1;; ++offset) {
      const double hz = value_between(run.pitch_hz, frame + direction * (offset - 0.5) / (rate_hz * run.grid.hop_s));
      cycles += hz / rate_hz;
      if (2 * cycles >= kAnalysisPeriods) break;
      phasors.add(sample_at(centre + direction * offset), direction * cycles, hz / pitch_hz);
    }
  }
  phasors.next_term();  // It belongs to the offset from zero.
  std::vector<float> densities(std::max(1, static_cast<int>(rate_hz / (2 * pitch_hz) - 0.5)));
  for (float& density : densities) {
    for (int term = 0; term < kAnalysisPeriods; ++term) density += phasors.next_term() / kAnalysisPeriods;
  }
  return densities;
}

}  // namespace voxpack
