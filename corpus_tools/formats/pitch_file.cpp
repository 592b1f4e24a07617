#include "corpus_tools/formats/pitch_file.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <map>
#include <optional>

#include "corpus_tools/formats/praat_reader.h"
#include "corpus_tools/formats/spreadsheet.h"
#include "corpus_tools/formats/text_file.h"
#include "corpus_tools/support/error.h"

namespace voxpack {
namespace {

// Wider than any voice. A value outside is a tracker's slip; many of them mean that the file is not pitch in Hz.
constexpr double kLowestGivenHz = 20;
constexpr double kHighestGivenHz = 2400;
// Marks further apart than this have an unvoiced stretch between them.
constexpr double kLongestPeriodS = 0.025;
// So has a period this many times both its neighbours, which a doubled period in creak stays under.
constexpr double kPeriodBreakRatio = 2.5;
// Festival's tools fill unvoiced stretches with evenly spaced marks about 10 ms apart.
constexpr double kShortestFillerS = 0.0085;
constexpr double kLongestFillerS = 0.012;
constexpr double kFillerJitterS = 25e-6;
constexpr size_t kShortestFillerRun = 3;
// More than one sample at 8 kHz: a steady voice whose marks sit on samples leaves a run by less than this.
constexpr double kFillerStepS = 150e-6;
// A contour with no voicing flag is unvoiced where its points lie this many usual steps apart.
constexpr double kContourBreakSteps = 1.75;
constexpr double kPraatStepS = 0.01;  // The usual step counts as no less than this.

struct PitchRow {
  double time_s;
  double value;
};
using PitchRows = std::vector<PitchRow>;

bool is_voice_pitch(double hz) { return hz >= kLowestGivenHz && hz <= kHighestGivenHz; }
bool is_log_voice_pitch(double value) { return value > 0 && value < 10 && is_voice_pitch(std::exp(value)); }

void check_time_order(const std::string& path, const PitchRows& rows) {
  for (size_t i = 0; i < rows.size(); ++i) {
    if (std::abs(rows[i].time_s) < 1e15 && (i == 0 || rows[i].time_s >= rows[i - 1].time_s)) continue;
    throw Error(path + ": the time of entry " + std::to_string(i + 1) + " (" + format_number(rows[i].time_s) +
                ") is out of order or out of range");
  }
}

// Values are Hz or their natural logs; the two ranges do not meet. Anything up to zero, or NaN, is unvoiced.
PitchTrack contour_of(const std::string& path, const char* format, const PitchRows& rows, bool timed) {
  check_time_order(path, rows);
  size_t positive = 0;
  size_t in_hz = 0;
  size_t in_log = 0;
  for (const PitchRow& row : rows) {
    positive += row.value > 0 ? 1 : 0;
    in_hz += is_voice_pitch(row.value) ? 1 : 0;
    in_log += is_log_voice_pitch(row.value) ? 1 : 0;
  }
  if (10 * std::max(in_hz, in_log) < 9 * positive) {
    throw Error(path + ": the values are neither pitch in Hz (" + format_number(kLowestGivenHz) + " to " +
                format_number(kHighestGivenHz) + ") nor its natural log");
  }
  PitchTrack track{format, {}, timed};
  for (const PitchRow& row : rows) {
    const double hz = in_log > in_hz ? std::exp(row.value) : row.value;
    track.points.push_back({row.time_s, is_voice_pitch(hz) ? static_cast<float>(hz) : 0});
  }
  return track;
}

// Puts an unvoiced point one step outside each stretch of points, for files that list voiced frames only.
PitchTrack with_breaks(PitchTrack track) {
  const std::vector<PitchPoint> points = std::move(track.points);
  std::vector<double> steps;
  for (size_t i = 1; i < points.size(); ++i) steps.push_back(points[i].time_s - points[i - 1].time_s);
  std::sort(steps.begin(), steps.end());
  const double step_s = steps.empty() ? kLongestPeriodS : steps[(steps.size() - 1) / 2];
  // Sparse points are a stylised contour, which holds between them.
  const double break_s = step_s > kLongestPeriodS ? HUGE_VAL : kContourBreakSteps * std::max(step_s, kPraatStepS);
  const double edge_s = std::min(step_s, break_s / 2);
  track.points.clear();
  for (size_t i = 0; i < points.size(); ++i) {
    const double time_s = points[i].time_s;
    if (i == 0 || time_s - points[i - 1].time_s > break_s) track.points.push_back({time_s - edge_s, 0});
    track.points.push_back(points[i]);
    if (i + 1 == points.size() || points[i + 1].time_s - time_s > break_s) track.points.push_back({time_s + edge_s, 0});
  }
  // The edges of a short break may cross.
  std::stable_sort(track.points.begin(), track.points.end(),
                   [](const PitchPoint& a, const PitchPoint& b) { return a.time_s < b.time_s; });
  return track;
}

void clear_filler_runs(const std::vector<double>& periods, std::vector<bool>& voiced) {
  for (size_t first = 0, end = 0; first < periods.size(); first = end) {
    const double period = periods[first];
    for (end = first + 1; end < periods.size() && std::abs(periods[end] - period) <= kFillerJitterS;) ++end;
    const bool steps_in = first == 0 || std::abs(periods[first - 1] - period) > kFillerStepS;
    const bool steps_out = end == periods.size() || std::abs(periods[end] - period) > kFillerStepS;
    const bool is_whole_file = end - first == periods.size();
    if (end - first >= kShortestFillerRun && period >= kShortestFillerS && period <= kLongestFillerS && steps_in &&
        steps_out && !is_whole_file) {
      for (size_t i = first; i < end; ++i) voiced[i] = false;
    }
  }
}

// A mark whose value is 0 is flagged as unvoiced.
PitchTrack contour_of_marks(const std::string& path, const char* format, const PitchRows& marks, bool may_hold_filler) {
  check_time_order(path, marks);
  std::vector<double> periods;
  for (size_t i = 1; i < marks.size(); ++i) periods.push_back(marks[i].time_s - marks[i - 1].time_s);
  std::vector<bool> voiced(periods.size());
  for (size_t i = 0; i < periods.size(); ++i) {
    const double neighbour = std::max(i > 0 ? periods[i - 1] : 0, i + 1 < periods.size() ? periods[i + 1] : 0);
    voiced[i] = marks[i].value != 0 && marks[i + 1].value != 0 && periods[i] >= 1 / kHighestGivenHz &&
                periods[i] <= kLongestPeriodS && periods[i] < kPeriodBreakRatio * neighbour;
  }
  const bool has_flags = std::any_of(marks.begin(), marks.end(), [](const PitchRow& mark) { return mark.value == 0; });
  if (may_hold_filler && !has_flags) clear_filler_runs(periods, voiced);
  PitchTrack track{format, {}, true};
  for (size_t i = 0; i < periods.size(); ++i) {
    if (!voiced[i]) continue;
    const auto hz = static_cast<float>(1 / periods[i]);
    const auto add_edge = [&](double time_s, float before, float after) {
      track.points.push_back({time_s, before});
      track.points.push_back({time_s, after});
    };
    if (i == 0 || !voiced[i - 1]) add_edge(marks[i].time_s, 0, hz);
    track.points.push_back({marks[i].time_s + periods[i] / 2, hz});
    if (i + 1 == periods.size() || !voiced[i + 1]) add_edge(marks[i + 1].time_s, hz, 0);
  }
  return track;
}

// Praat's Pitch object: the first candidate of each frame is the chosen one, and is unvoiced above the ceiling.
PitchRows read_pitch_frames(PraatReader& reader, size_t frames) {
  const double hop_s = reader.number("the time step");
  const double first_s = reader.number("the first frame's time");
  const double ceiling_hz = reader.number("the ceiling");
  reader.count("the number of candidates");
  PitchRows rows;
  for (size_t frame = 0; frame < frames; ++frame) {
    reader.number("an intensity");
    rows.push_back({first_s + static_cast<double>(frame) * hop_s, 0});
    const size_t candidates = reader.count("a number of candidates");
    for (size_t candidate = 0; candidate < candidates; ++candidate) {
      const double hz = reader.number("a frequency");
      reader.number("a strength");
      if (candidate == 0 && hz < ceiling_hz) rows.back().value = hz;
    }
  }
  return rows;
}

PitchTrack parse_praat_pitch(const TextFile& file) {
  PraatReader reader(file);
  const std::string& kind = reader.object_class();
  if (kind != "PitchTier" && kind != "PointProcess" && kind != "Pitch") {
    file.fail(0, "is a Praat " + in_quotes(kind) + ", not a PitchTier, a Pitch or a PointProcess");
  }
  reader.number("the start time");
  reader.number("the end time");
  const size_t count = reader.count("the number of points");
  PitchRows rows;
  if (kind == "Pitch") rows = read_pitch_frames(reader, count);
  while (rows.size() < count)
    rows.push_back({reader.number("a time"), kind == "PitchTier" ? reader.number("a pitch") : 1});
  reader.expect_end();
  if (kind == "PointProcess") return contour_of_marks(file.path(), "Praat PointProcess", rows, false);
  if (kind == "Pitch") return contour_of(file.path(), "Praat Pitch", rows, true);
  return with_breaks(contour_of(file.path(), "Praat PitchTier", rows, true));
}

double binary_value(std::span<const uint8_t> bytes, bool big_endian) {
  uint64_t bits = 0;
  for (size_t i = 0; i < bytes.size(); ++i) bits = bits << 8 | bytes[big_endian ? i : bytes.size() - 1 - i];
  return bytes.size() == 4 ? std::bit_cast<float>(static_cast<uint32_t>(bits)) : std::bit_cast<double>(bits);
}

bool is_undefined(std::string_view field) {
  const std::string word = lower_ascii(field);
  return word == "nan" || word == "-nan" || word == "-inf" || word == "na" || word == "--undefined--";
}

double pitch_field(const TextFile& file, int line, std::string_view field) {
  return is_undefined(field) ? 0 : file.number(line, field, "pitch");
}

// A frame is a time, a flag if the header has BreaksPresent, and the channels. `binary` is what follows the header.
PitchTrack parse_est_track(const TextFile& file, std::span<const uint8_t> binary) {
  const std::vector<TextLine> lines = file.lines();
  std::map<std::string_view, std::string> header;
  auto line = lines.begin();
  for (; line != lines.end() && line->text != "EST_Header_End"; ++line) {
    const auto fields = split_fields(line->text);
    header[fields.front()] = lower_ascii(fields.back());
  }
  if (header["EST_File"] != "track") file.fail(0, "is an EST " + in_quotes(header["EST_File"]) + " file, not a track");
  if (line == lines.end()) file.fail(0, "the track's header has no EST_Header_End");
  const double frames = file.number(0, header["NumFrames"], "NumFrames");
  const double channels = file.number(0, header["NumChannels"], "NumChannels");
  if (channels < 0 || channels > 4096) file.fail(0, "NumChannels is out of range");
  const size_t first_channel = header.contains("BreaksPresent") ? 2 : 1;
  const size_t width = first_channel + static_cast<size_t>(channels);
  size_t column = first_channel;
  for (const auto& [key, value] : header) {
    const double channel = key.starts_with("Channel_") ? parse_number(key.substr(8)).value_or(-1) : -1;
    if (value == "f0" && channel >= 0 && channel + 1 <= channels) column = first_channel + static_cast<size_t>(channel);
  }
  PitchRows rows;
  PitchRows marks;
  const auto add_frame = [&](auto value_at) {
    const bool is_break = first_channel == 2 && value_at(1) == 0;
    marks.push_back({value_at(0), is_break ? 0.0 : 1.0});
    rows.push_back({marks.back().time_s, is_break || column >= width ? 0 : value_at(column)});
  };
  for (; binary.size() >= 4 * width; binary = binary.subspan(4 * width)) {
    add_frame([&](size_t i) { return binary_value(binary.subspan(4 * i, 4), header["ByteOrder"] == "10"); });
  }
  while (++line != lines.end()) {
    const auto fields = split_fields(line->text);
    if (fields.size() < width) file.fail(line->number, "expected " + count_of(static_cast<int64_t>(width), "number"));
    add_frame([&](size_t i) {
      return i == 0 ? file.number(line->number, fields[0], "time") : pitch_field(file, line->number, fields[i]);
    });
  }
  if (static_cast<double>(rows.size()) < frames) {
    file.fail(0, "the track is cut short: it holds " + std::to_string(rows.size()) + " of its " +
                     format_number(frames) + " frames");
  }
  // REAPER's marks carry one channel of zeros, which leaves frames that are flagged voiced and yet have no pitch.
  const bool no_pitch = std::all_of(rows.begin(), rows.end(), [](const PitchRow& row) { return row.value <= 0; });
  const bool evenly_spaced =
      std::adjacent_find(marks.begin(), marks.end(), [&](const PitchRow& a, const PitchRow& b) {
        return std::abs(b.time_s - a.time_s - (marks[1].time_s - marks[0].time_s)) > kFillerStepS;
      }) == marks.end();
  if (column >= width || (no_pitch && !evenly_spaced))
    return contour_of_marks(file.path(), "EST pitch marks", marks, true);
  return contour_of(file.path(), "EST track", rows, true);
}

PitchTrack parse_pitch_text(const TextFile& file) {
  refuse_failed_formulas(file);
  std::vector<TextLine> lines = file.lines();
  std::erase_if(lines, [](const TextLine& line) { return line.text.starts_with('#'); });
  const auto holds_a_value = [](const TextLine& line) {
    const auto fields = split_fields(line.text);
    return std::any_of(fields.begin(), fields.end(),
                       [](std::string_view field) { return parse_number(field) || is_undefined(field); });
  };
  lines.erase(lines.begin(), std::find_if(lines.begin(), lines.end(), holds_a_value));
  const auto has_two_columns = [](const TextLine& line) { return split_fields(line.text).size() > 1; };
  const bool timed = std::any_of(lines.begin(), lines.end(), has_two_columns);
  PitchRows rows;
  for (const TextLine& line : lines) {
    const auto fields = split_fields(line.text);
    const double time = timed ? file.number(line.number, fields[0], "time") : static_cast<double>(rows.size());
    if (!rows.empty() && time < rows.back().time_s)
      file.fail(line.number, "the time is earlier than that of the row before");
    // An empty cell is how data frames write an undefined pitch.
    const size_t column = timed ? 1 : 0;
    rows.push_back({time, column < fields.size() ? pitch_field(file, line.number, fields[column]) : 0});
  }
  if (rows.empty()) file.fail(0, "holds no pitch values");
  if (timed) return with_breaks(contour_of(file.path(), "pitch text", rows, true));
  // One column that only ever rises, in small steps, is a list of pitch marks.
  const bool rises = std::adjacent_find(rows.begin(), rows.end(), [](const PitchRow& a, const PitchRow& b) {
                       return b.value <= a.value;
                     }) == rows.end();
  if (!rises || rows.size() < 3 || rows[0].value < 0 || is_voice_pitch(rows[0].value) ||
      rows[2].value - rows[1].value > 1) {
    return contour_of(file.path(), "pitch text", rows, false);
  }
  for (PitchRow& row : rows) row = {row.value, 1};
  return contour_of_marks(file.path(), "pitch marks", rows, true);
}

// The frames of a file with no header, if this width and byte order make nearly all of them pitch or unvoiced.
std::optional<PitchRows> read_bare_frames(std::span<const uint8_t> bytes, size_t width, bool big_endian) {
  if (bytes.size() % width != 0) return std::nullopt;
  PitchRows rows;
  size_t strange = 0;
  std::array<size_t, 2> voiced_by_parity = {};
  for (size_t at = 0; at < bytes.size(); at += width) {
    const double value = binary_value(bytes.subspan(at, width), big_endian);
    const bool unvoiced = value == 0 || value == -1 || (value < -0.9e10 && value > -1.1e10) || !std::isfinite(value);
    if (!unvoiced) ++(is_voice_pitch(value) || is_log_voice_pitch(value) ? voiced_by_parity[rows.size() % 2] : strange);
    rows.push_back({static_cast<double>(rows.size()), unvoiced ? 0 : value});
  }
  const auto [fewer, more] = std::minmax(voiced_by_parity[0], voiced_by_parity[1]);
  // The upper half of a float64 in Hz reads as a float32 log of pitch, but leaves every other frame without one.
  if (10 * strange > fewer + more || (width == 4 && fewer == 0 && more > 1)) return std::nullopt;
  return rows;
}

}  // namespace

PitchTrack parse_pitch(const std::string& path, std::span<const uint8_t> bytes) {
  const std::string_view raw(reinterpret_cast<const char*>(bytes.data()), bytes.size());
  if (raw.starts_with("ooBinaryFile"))
    throw Error(path + ": is a binary Praat file; in Praat, use 'Save as text file'");
  if (const size_t end = raw.find("EST_Header_End"); raw.starts_with("EST_File") && end != std::string_view::npos) {
    const size_t data = std::min(raw.find('\n', end), raw.size() - 1) + 1;
    if (raw.find("DataType binary") < end)
      return parse_est_track(TextFile(path, bytes.first(data)), bytes.subspan(data));
  }
  // Floats are tried first: a run of them can pass for text, but no table of numbers passes for pitch.
  for (const bool big_endian : {false, true}) {
    for (const size_t width : {4, 8}) {
      const std::optional<PitchRows> rows = read_bare_frames(bytes, width, big_endian);
      if (rows && !rows->empty())
        return contour_of(path, width == 4 ? "float32 frames" : "float64 frames", *rows, false);
    }
  }
  if (!is_text(bytes))
    throw Error(path + ": is binary, but not float32 or float64 frames of pitch in Hz or its natural log");
  const TextFile file(path, bytes);
  if (is_praat_text(file.text())) return parse_praat_pitch(file);
  if (trim(file.text()).starts_with("EST_File")) return parse_est_track(file, {});
  return parse_pitch_text(spreadsheet_with_tabs(file).value_or(file));
}

float pitch_at(std::span<const PitchPoint> points, double time_s) {
  if (points.empty()) return 0;
  const auto after = std::upper_bound(points.begin(), points.end(), time_s,
                                      [](double time, const PitchPoint& point) { return time < point.time_s; });
  if (after == points.begin()) return points.front().hz;
  if (after == points.end()) return points.back().hz;
  const PitchPoint& before = *(after - 1);
  const double share = (time_s - before.time_s) / (after->time_s - before.time_s);
  if (before.hz == 0 || after->hz == 0) return share < 0.5 ? before.hz : after->hz;
  return static_cast<float>(before.hz + share * (after->hz - before.hz));
}

}  // namespace voxpack
