#include "analysis/pitch/trajectory_fit.h"

#include <ceres/tiny_solver.h>

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "analysis/dsp/band.h"
#include "analysis/pitch/contour.h"

namespace voxpack {
namespace {

using Eigen::MatrixXf;
using Eigen::VectorXf;

constexpr float kCoarseFitHz = 450;  // Few harmonics: a wide basin that forgives the seed's phase drift.
constexpr float kFineFitHz = 1200;   // More harmonics: a sharper optimum.
constexpr int kFitIterations = 3;    // In each stage.
constexpr double kSecondsPerPitchCoefficient = 0.02;  // Detail against the bits that it will cost.
constexpr int kFewestPitchCoefficients = 3;
constexpr double kFewestFitPeriods = 2;  // Any pitch fits a shorter run.
// Straying from the seed by this share throughout costs as much as the seed's whole error. It holds the contour
// where the signal is too weak to.
constexpr float kSeedTolerance = 0.12F;

struct FitEnergy {
  double signal = 0;
  double error = 0;

  void add(double signal_energy, double error_share) {
    signal += signal_energy;
    error += signal_energy * error_share;
  }
  [[nodiscard]] float snr_db() const {
    return signal > 0 ? static_cast<float>(-10 * std::log10(std::max(error / signal, 1e-9))) : 0;
  }
};

VectorXf run_pitch(const VoicedRun& run) { return Eigen::Map<const VectorXf>(run.pitch_hz.data(), run.grid.count); }

bool is_long_enough(const VoicedRun& run) { return run_pitch(run).sum() * run.grid.hop_s >= kFewestFitPeriods; }

// The harmonic model of one run in one band. set_pitch chooses the basis; the rest answers for that basis.
class HarmonicModel {
 public:
  HarmonicModel(Signal signal, const VoicedRun& run, float top_hz) : grid_(run.grid) {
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

  [[nodiscard]] bool silent() const { return silent_; }
  [[nodiscard]] int samples() const { return static_cast<int>(target_.size()); }
  // The target has unit energy, so this one's energy is the share that the model misses.
  [[nodiscard]] const VectorXf& residual() const { return residual_; }

  float error_share(const VectorXf& pitch_hz) {
    set_pitch(pitch_hz);
    return residual_.squaredNorm();
  }

  void set_pitch(const VectorXf& pitch_hz) {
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

  // The residual's derivative along each column of pitch changes, in Kaufman's form of variable projection: minus
  // the part of the model's change that new amplitudes cannot absorb. The gradient that it gives is exact.
  [[nodiscard]] MatrixXf jacobian(const MatrixXf& pitch_changes) const {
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

 private:
  // The root of the power under a triangle of two periods, which has no ripple at the pitch.
  void measure_envelope(const Band& band, int first, std::span<const float> pitch_hz) {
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
  [[nodiscard]] VectorXf integrate(const VectorXf& per_frame) const {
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

  [[nodiscard]] VectorXf correlate(const VectorXf& values) const {
    VectorXf products(basis_.cols());
    for (int column = 0; column < basis_.cols(); ++column) products[column] = basis_.col(column).dot(values);
    return products;
  }

  [[nodiscard]] VectorXf solve(const VectorXf& values) const { return gram_.solve(correlate(values)); }

  // A product of harmonics j and k is a sum of harmonics j - k and j + k, so the whole matrix follows from the sums
  // of e^2 cos(m phi) and e^2 sin(m phi) for m up to twice the number of harmonics.
  [[nodiscard]] MatrixXf gram_matrix() const {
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

// Log pitch as a DCT over a run's frames. Each column has a mean square of 1.
struct LogPitchDct {
  MatrixXf columns;
  VectorXf seed;  // The coefficients nearest to the seed.

  explicit LogPitchDct(const VoicedRun& run) {
    const int frames = run.grid.count;
    const int wanted = 1 + static_cast<int>(std::lround(frames * run.grid.hop_s / kSecondsPerPitchCoefficient));
    columns.resize(frames, std::min(frames, std::max(kFewestPitchCoefficients, wanted)));
    seed.resize(columns.cols());
    const VectorXf log_hz = run_pitch(run).array().log();
    for (int j = 0; j < columns.cols(); ++j) {
      const float scale = j == 0 ? 1 : std::numbers::sqrt2_v<float>;
      for (int i = 0; i < frames; ++i) {
        columns(i, j) = scale * std::cos(std::numbers::pi_v<float> * j * (i + 0.5F) / frames);
      }
      seed[j] = columns.col(j).dot(log_hz) / frames;
    }
  }

  [[nodiscard]] VectorXf pitch_hz(const VectorXf& offsets) const { return (columns * (seed + offsets)).array().exp(); }
};

// The least-squares problem in the form that Ceres's TinySolver takes. The parameters are offsets from the seed's
// coefficients; the residuals are the waveform's, then the offsets themselves times a small weight.
struct TrajectoryProblem {
  using Scalar = float;
  enum { NUM_RESIDUALS = Eigen::Dynamic, NUM_PARAMETERS = Eigen::Dynamic };  // NOLINT(performance-enum-size)

  HarmonicModel* model;
  const LogPitchDct* dct;
  float seed_weight;

  [[nodiscard]] int NumParameters() const { return static_cast<int>(dct->seed.size()); }
  [[nodiscard]] int NumResiduals() const { return model->samples() + NumParameters(); }

  bool operator()(const float* parameters, float* residuals, float* jacobian) const {
    const int order = NumParameters();
    const VectorXf offsets = Eigen::Map<const VectorXf>(parameters, order);
    const VectorXf pitch_hz = dct->pitch_hz(offsets);
    model->set_pitch(pitch_hz);
    Eigen::Map<VectorXf> all(residuals, NumResiduals());
    all.head(model->samples()) = model->residual();
    all.tail(order) = seed_weight * offsets;
    if (jacobian != nullptr) {
      Eigen::Map<MatrixXf> derivatives(jacobian, NumResiduals(), order);
      derivatives.topRows(model->samples()) = model->jacobian(pitch_hz.asDiagonal() * dct->columns);
      derivatives.bottomRows(order) = seed_weight * MatrixXf::Identity(order, order);
    }
    return true;
  }
};

// Improves the offsets in place, and returns the number of steps tried.
int run_fit_stage(HarmonicModel& model, const LogPitchDct& dct, VectorXf& offsets) {
  if (model.silent()) return 0;
  const float error = model.error_share(dct.pitch_hz(offsets));
  const TrajectoryProblem problem{&model, &dct, std::sqrt(error) / kSeedTolerance};
  ceres::TinySolver<TrajectoryProblem> solver;
  solver.options.max_num_iterations = kFitIterations + 1;  // It counts the starting point.
  solver.options.function_tolerance = 0.002F * error;      // A hundredth of a decibel.
  return std::min(solver.Solve(problem, &offsets).iterations, kFitIterations);
}

// The run's energy about its mean, by which it counts in the piece's SNR.
double run_energy(Signal signal, FrameGrid grid) {
  const auto index = [&](double frame) {
    const double position = (grid.first_s + frame * grid.hop_s) * signal.rate_hz;
    return static_cast<size_t>(std::clamp(position, 0.0, static_cast<double>(signal.samples.size())));
  };
  const auto samples = signal.samples.first(index(grid.count - 0.5)).subspan(index(-0.5));
  if (samples.empty()) return 0;
  const double mean = std::accumulate(samples.begin(), samples.end(), 0.0) / static_cast<double>(samples.size());
  return std::accumulate(samples.begin(), samples.end(), 0.0,
                         [mean](double sum, float sample) { return sum + (sample - mean) * (sample - mean); });
}

}  // namespace

PitchFit fit_pitch_trajectory(Signal signal, FrameGrid grid, std::span<const float> seed_hz) {
  PitchFit fit{{seed_hz.begin(), seed_hz.end()}};
  FitEnergy before;
  FitEnergy after;
  for (const VoicedRun& run : find_voiced_runs(grid, seed_hz)) {
    if (!is_long_enough(run)) continue;
    HarmonicModel fine(signal, run, kFineFitHz);
    if (fine.silent()) continue;
    const float seed_error = fine.error_share(run_pitch(run));
    const LogPitchDct dct(run);
    VectorXf offsets = VectorXf::Zero(dct.seed.size());
    const float smoothed_error = fine.error_share(dct.pitch_hz(offsets));

    HarmonicModel coarse(signal, run, kCoarseFitHz);
    fit.iterations += run_fit_stage(coarse, dct, offsets);
    // The lowest harmonics mislead when they are missing or drowned.
    if (fine.error_share(dct.pitch_hz(offsets)) > smoothed_error) offsets.setZero();
    fit.iterations += run_fit_stage(fine, dct, offsets);

    const VectorXf pitch_hz = dct.pitch_hz(offsets);
    const float error = fine.error_share(pitch_hz);
    const bool helps = error < seed_error;
    if (helps) std::copy_n(pitch_hz.data(), run.grid.count, fit.pitch_hz.begin() + run.first_frame);
    const double energy = run_energy(signal, run.grid);
    before.add(energy, seed_error);
    after.add(energy, helps ? error : seed_error);
  }
  fit.initial_snr_db = before.snr_db();
  fit.snr_db = after.snr_db();
  return fit;
}

float harmonic_fit_snr_db(Signal signal, FrameGrid grid, std::span<const float> pitch_hz) {
  FitEnergy energy;
  for (const VoicedRun& run : find_voiced_runs(grid, pitch_hz)) {
    if (!is_long_enough(run)) continue;
    HarmonicModel model(signal, run, 0.5F * signal.rate_hz);
    if (!model.silent()) energy.add(run_energy(signal, run.grid), model.error_share(run_pitch(run)));
  }
  return energy.snr_db();
}

}  // namespace voxpack
