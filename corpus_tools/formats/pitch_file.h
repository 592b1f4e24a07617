// Pitch contours and pitch marks from other tools, told apart by content.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace voxpack {

struct PitchPoint {
  double time_s = 0;
  float hz = 0;  // 0 where unvoiced.
};

struct PitchTrack {
  std::string format;
  std::vector<PitchPoint> points;  // In order of time.
  bool timed = true;               // False if the file holds bare frames: time_s is then the frame's number.
};

// Reads an EST track (REAPER's too), HTS lf0 in float32 or float64, a Praat PitchTier, Pitch or PointProcess, or text
// with one or two columns. Pitch marks become the contour of their spacing. `path` serves for messages only.
PitchTrack parse_pitch(const std::string& path, std::span<const uint8_t> bytes);

// The contour at one instant: interpolated between two voiced points, and else the value of the nearer point.
float pitch_at(std::span<const PitchPoint> points, double time_s);

}  // namespace voxpack
