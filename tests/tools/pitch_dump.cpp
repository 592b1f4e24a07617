// Runs the pitch analysis for scripts/compare-pitch.
// Usage: pitch_dump RATE_HZ HOP_S FILE...   Each FILE holds raw 32-bit floats, and all are of one voice.
// Writes FILE.txt with a line per frame (tracked, refined and fitted pitch, cut-off), and a summary as JSON.
#include <algorithm>
#include <cstdio>
#include <ctime>
#include <fstream>
#include <string>
#include <vector>

#include "analysis/pitch/cutoff.h"
#include "analysis/pitch/refine.h"
#include "analysis/pitch/tracker.h"
#include "analysis/pitch/trajectory_fit.h"

namespace voxpack {
namespace {

constexpr double kDumpPieceS = 0.1;  // Stands in for a phone.

struct DumpTotals {
  double audio_s = 0, track_s = 0, refine_s = 0, cutoff_s = 0, fit_s = 0;
  double tracked_db = 0, refined_db = 0, fitted_db = 0;  // Summed over the wholly voiced pieces.
  int pieces = 0;
};

std::vector<float> read_raw_floats(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  std::vector<float> samples;
  for (float sample = 0; file.read(reinterpret_cast<char*>(&sample), sizeof sample);) samples.push_back(sample);
  return samples;
}

template <typename Work>
void add_processor_time(double& total_s, Work work) {
  const std::clock_t start = std::clock();
  work();
  total_s += static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

void dump_recording(Signal signal, double hop_s, SpeakerRange range, const std::string& path, DumpTotals& totals) {
  const double length_s = static_cast<double>(signal.samples.size()) / signal.rate_hz;
  const FrameGrid grid{0, hop_s, static_cast<int>(length_s / hop_s)};
  totals.audio_s += length_s;
  std::vector<float> tracked;
  std::vector<float> cutoff;
  add_processor_time(totals.track_s, [&] { tracked = track_pitch(signal, grid, range); });
  std::vector<float> refined = tracked;
  add_processor_time(totals.refine_s, [&] { refine_pitch(signal, grid, refined); });
  add_processor_time(totals.cutoff_s, [&] { cutoff = estimate_cutoff(signal, grid, refined); });

  std::ofstream out(path);
  const int piece_frames = std::max(1, static_cast<int>(kDumpPieceS / hop_s));
  for (int first = 0; first < grid.count; first += piece_frames) {
    const FrameGrid piece{grid.time_s(first), hop_s, std::min(piece_frames, grid.count - first)};
    const std::span<const float> seed = std::span(refined).subspan(first, piece.count);
    PitchFit fit;
    add_processor_time(totals.fit_s, [&] { fit = fit_pitch_trajectory(signal, piece, seed); });
    if (std::ranges::min(seed) > 0) {
      totals.tracked_db += harmonic_fit_snr_db(signal, piece, std::span(tracked).subspan(first, piece.count));
      totals.refined_db += harmonic_fit_snr_db(signal, piece, seed);
      totals.fitted_db += harmonic_fit_snr_db(signal, piece, fit.pitch_hz);
      ++totals.pieces;
    }
    for (int i = 0; i < piece.count; ++i) {
      out << tracked[first + i] << ' ' << seed[i] << ' ' << fit.pitch_hz[i] << ' ' << cutoff[first + i] << '\n';
    }
  }
}

void dump_voice(int rate_hz, double hop_s, const std::vector<std::string>& paths) {
  std::vector<float> surveyed_hz;
  for (const std::string& path : paths) {
    const std::vector<float> found = survey_pitch({read_raw_floats(path), rate_hz});
    surveyed_hz.insert(surveyed_hz.end(), found.begin(), found.end());
  }
  const SpeakerRange range = learn_speaker_range(surveyed_hz);
  DumpTotals totals;
  for (const std::string& path : paths) {
    dump_recording({read_raw_floats(path), rate_hz}, hop_s, range, path + ".txt", totals);
  }
  const double to_ms = totals.audio_s > 0 ? 1000 / totals.audio_s : 0;
  const int pieces = std::max(totals.pieces, 1);
  std::printf(R"({"range_hz": {"low": %.0f, "median": %.0f, "high": %.0f},)"
              R"( "cpu_ms_per_s": {"track": %.1f, "refine": %.1f, "cutoff": %.1f, "fit": %.1f},)"
              R"( "snr_db": {"tracked": %.2f, "refined": %.2f, "fitted": %.2f}})"
              "\n",
              range.low_hz, range.median_hz, range.high_hz, totals.track_s * to_ms, totals.refine_s * to_ms,
              totals.cutoff_s * to_ms, totals.fit_s * to_ms, totals.tracked_db / pieces, totals.refined_db / pieces,
              totals.fitted_db / pieces);
}

}  // namespace
}  // namespace voxpack

int main(int argc, char** argv) {
  if (argc < 4) {
    std::fputs("usage: pitch_dump RATE_HZ HOP_S FILE...\n", stderr);
    return 2;
  }
  voxpack::dump_voice(std::stoi(argv[1]), std::stod(argv[2]), {argv + 3, argv + argc});
  return 0;
}
