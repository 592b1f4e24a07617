// Makes the refinement follow a change of length or pitch. Its waveform is read at the pitch ratio, and the reading
// jumps by whole periods, with a crossfade, to keep up with the time map. Resampling moves the formants too, and
// repeated noise sounds metallic, so past small changes the refinement gives way to the base layer.
#pragma once

#include <span>

#include "synthesis/playback/refinement_reader.h"

namespace voxpack {

// Where playback stands at a knot.
struct Following {
  int64_t position = 0;      // in the recording
  float period_samples = 0;  // of the source; 0 where it is unvoiced
  float pitch_ratio = 1;     // as played, with a join's smoothing
  float pitch_octaves = 0;   // as asked
  float formant_octaves = 0;
  float time_scale = 1;
  float gain = 1;
};

class RefinementTrack {
 public:
  explicit RefinementTrack(float* memory) : reader_(memory) {}

  // `tail` is the end of the sound before a join, which the waveform from `join_sample` on is shifted to match.
  Status start(const Database& database, const RecordingEntry& recording, const Following& knot, int64_t join_sample,
               std::span<const float> tail);
  // Writes the samples up to the next knot.
  Status step(const Following& knot, std::span<float> out);
  // Lowers the base layer at the latest knot.
  void make_room(HarmonicKnot& knot, std::span<float> noise) const;

 private:
  RefinementReader reader_;
  int frame_ = 0;
  Following last_;
  int64_t read_position_ = 0;
  float weight_ = 0;
};

}  // namespace voxpack
