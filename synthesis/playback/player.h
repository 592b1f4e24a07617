// Plays a run of spans that were neighbours in their recording, a step of two frames at a time. A knot lies at the end
// of each step. While nothing is changed the knots fall on the recording's even frames, wherever the run started.
#pragma once

#include <span>

#include "synthesis/playback/frame_cursor.h"
#include "synthesis/playback/refinement_track.h"
#include "synthesis/playback/span_queue.h"

namespace voxpack {

class Player {
 public:
  static constexpr int floats_needed(int frame) { return 3 * frame; }

  // `refinement` is null when the runtime or the file has none.
  Player(const Database& database, SpanQueue& queue, float* memory, RefinementTrack* refinement);

  // Whether the queue says enough for start() or step(). Times count output samples from the start of the run.
  [[nodiscard]] bool can_start() const;
  bool prepare_step();

  // Starts a run at the front span, with its first knot at or before -lead. A non-empty `tail`, the sound that goes on
  // from the last run's end, asks for an interpolating join to it.
  Status start(int lead, std::span<const float> tail);
  // Writes the samples from clock() on, and moves the clock.
  Status step(std::span<float> out);
  // Drops the front span, once it has been played.
  void leave_span();

  [[nodiscard]] int64_t clock() const { return clock_; }
  [[nodiscard]] int64_t span_end() const { return span_start_ + queue_.front().asked.length_samples; }
  // Whether the run is known to end with the front span.
  [[nodiscard]] bool run_ends() const;
  [[nodiscard]] bool voiced() const { return knots_[latest_].count > 0; }

 private:
  [[nodiscard]] bool foresees(int64_t samples_left) const;
  [[nodiscard]] bool joins_next() const;
  [[nodiscard]] int64_t map_time(int64_t time);
  [[nodiscard]] int64_t held_inside(int64_t position) const;
  Status seek(const RecordingEntry& recording);
  Status move_cursor(int64_t position, float& fraction);
  Status shape_knot(Parameters& source, Following& following);
  void sound_knot(const Parameters& source, HarmonicKnot& knot, Following& following);
  [[nodiscard]] float phase_offset(float period_samples) const;
  void meet_phases(const HarmonicKnot& before, int64_t samples_before, HarmonicKnot& knot);

  const Database& database_;
  SpanQueue& queue_;
  RefinementTrack* refinement_;
  int frame_;
  int ramp_;  // of a join, in samples
  std::span<float> noise_spectrum_;
  float* noise_overlap_;
  FrameCursor cursor_;

  int64_t clock_ = 0;
  int64_t span_start_ = 0;
  int64_t position_ = 0;  // by the time map
  int64_t sounded_ = 0;   // where the parameters were read, which a join keeps inside the run
  int64_t earliest_ = 0;
  uint64_t bursts_ = 0;  // by frame, from bursts_frame_ on
  int32_t bursts_frame_ = 0;
  uint32_t contour_point_ = 0;
  uint32_t noise_seed_ = 0;
  uint32_t lag_ = 0;  // of the fundamental's phase, ahead of the recording's

  Parameters played_;  // at the latest knot
  float gain_change_db_ = 0;
  bool unchanged_pitch_ = true;
  std::array<HarmonicKnot, 2> knots_{};
  int latest_ = 0;

  bool joined_ = false;
  Parameters join_gap_;
  HarmonicPhases join_phases_{};
  bool has_target_ = false;
  Parameters target_;  // the start of the span after the run
};

}  // namespace voxpack
