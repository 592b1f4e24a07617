// The harmonic model of trajectory_fit.h, for one voiced run in one band: the least-squares amplitudes for a given
// pitch.
#pragma once

#include <Eigen/Cholesky>
#include <Eigen/Core>

#include "analysis/pitch/contour.h"

namespace voxpack {

inline Eigen::VectorXf run_pitch(const VoicedRun& run) {
  return Eigen::Map<const Eigen::VectorXf>(run.pitch_hz.data(), run.grid.count);
}

// set_pitch chooses the basis; the rest answers for that basis.
class HarmonicModel {
 public:
  using VectorXf = Eigen::VectorXf;
  using MatrixXf = Eigen::MatrixXf;

  HarmonicModel(Signal signal, const VoicedRun& run, float top_hz);

  [[nodiscard]] bool silent() const { return silent_; }
  [[nodiscard]] int samples() const { return static_cast<int>(target_.size()); }
  // The target has unit energy, so this one's energy is the share that the model misses.
  [[nodiscard]] const VectorXf& residual() const { return residual_; }

  void set_pitch(const VectorXf& pitch_hz);
  // Sets the pitch too.
  float error_share(const VectorXf& pitch_hz);

  // The residual's derivative along each column of pitch changes, in Kaufman's form of variable projection: minus
  // the part of the model's change that new amplitudes cannot absorb. The gradient that it gives is exact.
  [[nodiscard]] MatrixXf jacobian(const MatrixXf& pitch_changes) const;

 private:
  void measure_envelope(const Band& band, int first, std::span<const float> pitch_hz);
  [[nodiscard]] VectorXf integrate(const VectorXf& per_frame) const;
  [[nodiscard]] VectorXf correlate(const VectorXf& values) const;
  [[nodiscard]] VectorXf solve(const VectorXf& values) const { return gram_.solve(correlate(values)); }
  [[nodiscard]] MatrixXf gram_matrix() const;

  FrameGrid grid_;
  int harmonics_ = 0;
  bool silent_ = false;
  double first_frame_ = 0;  // The first sample's position, in frames.
  double frames_per_sample_ = 0;
  VectorXf target_;
  VectorXf envelope_;
  VectorXf pitch_hz_;
  MatrixXf basis_;  // Cosine and sine of each harmonic in turn, times the envelope.
  Eigen::LDLT<MatrixXf> gram_;
  VectorXf amplitudes_;
  VectorXf residual_;
};

}  // namespace voxpack
