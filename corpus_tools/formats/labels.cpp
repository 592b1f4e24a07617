#include "corpus_tools/formats/labels.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numeric>
#include <tuple>
#include <utility>

#include "corpus_tools/formats/htk_names.h"
#include "corpus_tools/formats/praat_reader.h"
#include "corpus_tools/formats/spreadsheet.h"
#include "corpus_tools/formats/text_file.h"
#include "corpus_tools/formats/textgrid.h"

namespace voxpack {
namespace {

using Rows = std::span<const TextLine>;

// Enough rows to tell a format by, whatever one faulty row holds.
constexpr size_t kRowsToTellFormat = 50;
constexpr size_t kMaxTitleRows = 3;

[[noreturn]] void fail_not_labels(const TextFile& file, const std::string& cause) {
  throw NotLabels(file.path() + ": " + cause);
}

LabelTrack empty_track(const TextFile& file, const char* format, std::string recording = "") {
  return {file.path(), format, std::move(recording), true, false, {}, {}};
}

// The rest of a row, from one of its fields on.
std::string_view row_from(const TextLine& row, std::string_view field) {
  return row.text.substr(field.data() - row.text.data());
}

// A name in double quotes may hold anything. A quote that never closes is SAMPA's stress mark.
std::string_view leading_name(std::string_view text, std::string_view terminators) {
  const size_t close = text.starts_with('"') ? text.find('"', 1) : std::string_view::npos;
  if (close != std::string_view::npos && (close + 1 == text.size() || text.find_first_of(" \t;", close) == close + 1)) {
    return trim(text.substr(1, close - 1));
  }
  return trim(text.substr(0, text.find_first_of(terminators)));
}

// END COLOUR NAME; each label starts where the one before it ends.
LabelTrack parse_xlabel(const TextFile& file, Rows header, Rows rows) {
  std::string terminators = ";";
  for (const TextLine& line : header) {
    const auto fields = split_fields(line.text);
    if (fields.size() == 2 && fields[0] == "separator") terminators = fields[1].substr(0, 1);
  }
  terminators += " \t";
  LabelTrack track = empty_track(file, "xlabel");
  double start = 0;
  for (const TextLine& row : rows) {
    const auto fields = split_fields(row.text);
    const double end = file.number(row.number, fields[0], "end time");
    if (fields.size() < 2) file.fail(row.number, "expected an end time, a colour and a name");
    const size_t name_field = parse_number(fields[1]) ? 2 : 1;
    const std::string_view rest = name_field < fields.size() ? row_from(row, fields[name_field]) : "";
    track.add(row.number, {start, end, std::string(leading_name(rest, terminators)), ""});
    start = end;
  }
  reduce_to_phones(track);
  return track;
}

// START END NAME, as HTK, HTS, TIMIT and Audacity write it.
LabelTrack parse_spans(const TextFile& file, Rows rows, const char* format) {
  LabelTrack track = empty_track(file, format);
  track.in_seconds = false;
  for (const TextLine& row : rows) {
    if (row.text == "///") break;              // HTK: the runner-up transcriptions follow.
    if (row.text.starts_with('\\')) continue;  // Audacity: the frequency range of the label above.
    const auto fields = split_fields(row.text);
    if (fields.size() < 2) file.fail(row.number, in_quotes(row.text) + " has no start and end time");
    Label label;
    label.start_s = file.number(row.number, fields[0], "start time");
    label.end_s = file.number(row.number, fields[1], "end time");
    // Audacity's names may hold spaces, whereas HTK's further fields follow one.
    const bool is_audacity = row.text[fields[0].size()] == '\t' && label.end_s != std::floor(label.end_s);
    if (fields.size() > 2) {
      label.phone = unescape_octal(leading_name(row_from(row, fields[2]), is_audacity ? "\t" : " \t"));
    }
    track.add(row.number, std::move(label));
  }
  reduce_to_phones(track);
  return track;
}

// "*/speaker/a01.lab" names the recording "speaker/a01".
std::string mlf_recording(const TextFile& file, const TextLine& row) {
  if (row.text.find("->") != std::string_view::npos || row.text.find("=>") != std::string_view::npos) {
    file.fail(row.number, "this entry points to a folder of label files; give that folder to --labels");
  }
  if (parse_number(split_fields(row.text)[0])) file.fail(row.number, "expected a recording's name in double quotes");
  std::string name = unescape_octal(leading_name(row.text, ""));
  std::replace(name.begin(), name.end(), '\\', '/');
  const size_t dot = name.find_last_of("./");
  if (dot != std::string::npos && name[dot] == '.') name.erase(dot);
  name.erase(0, name.starts_with("*/") ? 2 : 0);
  if (name.empty()) file.fail(row.number, "the recording's name is empty");
  return name;
}

std::vector<LabelTrack> parse_mlf(const TextFile& file, Rows rows) {
  std::vector<LabelTrack> tracks;
  for (auto row = rows.begin(); row != rows.end(); ++row) {
    if (row->text == "#!MLF!#") continue;
    std::string recording = mlf_recording(file, *row);
    const auto stop = std::find_if(row + 1, rows.end(), [](const TextLine& line) {
      return line.text == "." || (line.text.starts_with('"') && line.text.ends_with(".lab\""));
    });
    if (stop == rows.end() || stop->text != ".") {
      file.fail(row->number, "the labels of " + in_quotes(recording) + " do not end with a lone full stop");
    }
    tracks.push_back(parse_spans(file, Rows(row + 1, stop), "HTK MLF"));
    tracks.back().recording = std::move(recording);
    row = stop;
  }
  return tracks;
}

// For the formats of five columns, where each row names its recording and the rows come in any order.
template <typename ReadRow>
std::vector<LabelTrack> parse_table(const TextFile& file, Rows rows, const char* format, const char* columns,
                                    size_t recording_column, ReadRow read_row) {
  std::vector<LabelTrack> tracks;
  std::map<std::string_view, size_t> track_of;
  for (const TextLine& row : rows) {
    const auto fields = split_fields(row.text);
    if (fields.size() < 5) {
      file.fail(row.number, std::string("expected ") + columns + ", but found " + in_quotes(row.text));
    }
    const auto [entry, is_new] = track_of.emplace(fields[recording_column], tracks.size());
    if (is_new) tracks.push_back(empty_track(file, format, std::string(entry->first)));
    tracks[entry->second].add(row.number, read_row(row.number, fields));
  }
  for (LabelTrack& track : tracks) {
    std::vector<Label> labels = std::exchange(track.labels, {});
    const std::vector<int> lines = std::exchange(track.lines, {});
    std::vector<size_t> order(labels.size());
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(), [&](size_t a, size_t b) {
      return std::tie(labels[a].start_s, labels[a].end_s, a) < std::tie(labels[b].start_s, labels[b].end_s, b);
    });
    for (const size_t i : order) track.add(lines[i], std::move(labels[i]));
  }
  return tracks;
}

std::vector<LabelTrack> parse_ctm(const TextFile& file, Rows rows) {
  return parse_table(
      file, rows, "CTM", "a recording, a channel, a start, a duration and a name", 0,
      [&](int line, const std::vector<std::string_view>& fields) {
        const double start = file.number(line, fields[2], "start time");
        return Label{start, start + file.number(line, fields[3], "duration"), std::string(fields[4]), ""};
      });
}

std::vector<LabelTrack> parse_est_file(const TextFile& file, Rows rows) {
  const std::string kind = lower_ascii(split_fields(rows[0].text).back());
  if (kind == "utterance") fail_not_labels(file, "is a Festival utterance; save its segments with utt.save.segs");
  if (kind != "index") fail_not_labels(file, "is an Edinburgh Speech Tools " + in_quotes(kind) + " file, not labels");
  const auto end =
      std::find_if(rows.begin(), rows.end(), [](const TextLine& row) { return row.text == "EST_Header_End"; });
  if (end == rows.end()) file.fail(0, "the catalogue's header has no EST_Header_End");
  const Rows units(end + 1, rows.end());
  for (const TextLine& row : Rows(rows.begin(), end)) {
    const auto fields = split_fields(row.text);
    if (fields[0] == "NumEntries" &&
        file.number(row.number, fields.back(), "count") > static_cast<double>(units.size())) {
      file.fail(row.number, "the catalogue is cut short: it holds " + std::to_string(units.size()) + " of its " +
                                std::string(fields.back()) + " units");
    }
  }
  return parse_table(file, units, "Festival catalogue", "a unit, a recording, a start, a middle and an end", 1,
                     [&](int line, const std::vector<std::string_view>& fields) {
                       return Label{file.number(line, fields[2], "start time"),
                                    file.number(line, fields[4], "end time"),
                                    std::string(fields[0].substr(0, fields[0].find('_', 1))), std::string(fields[0])};
                     });
}

bool is_span_row(const TextLine& row) {
  const auto fields = split_fields(row.text);
  return fields.size() >= 2 && parse_number(fields[0]) && parse_number(fields[1]);
}

bool is_ctm_row(const TextLine& row) {
  const auto fields = split_fields(row.text);
  return fields.size() >= 5 && parse_number(fields[2]) && parse_number(fields[3]);
}

bool starts_with_number(const TextLine& row) { return parse_number(split_fields(row.text, " \t;")[0]).has_value(); }

bool at_least_half(Rows rows, bool (*holds)(const TextLine&)) {
  rows = rows.first(std::min(rows.size(), kRowsToTellFormat));
  return !rows.empty() && 2 * static_cast<size_t>(std::count_if(rows.begin(), rows.end(), holds)) >= rows.size();
}

// With no header, only the second column tells xlabel from START END NAME: colours are whole numbers, and either
// all alike or at odds with the fractional times beside them.
bool second_column_is_colour(Rows rows) {
  bool alike = rows.size() > 1;
  bool fractional_times = false;
  bool chained = false;
  std::string_view previous;
  for (const TextLine& row : rows.first(std::min(rows.size(), kRowsToTellFormat))) {
    const auto fields = split_fields(row.text);
    if (fields.size() < 2 || fields[1].find_first_not_of("-0123456789") != std::string_view::npos) return false;
    alike = alike && (previous.empty() || previous == fields[1]);
    chained = chained || parse_number(fields[0]) == parse_number(previous) || parse_number(fields[0]) == 0.0;
    fractional_times = fractional_times || fields[0].find_first_of(".,") != std::string_view::npos;
    previous = fields[1];
  }
  return alike || (fractional_times && !chained);
}

[[noreturn]] void explain_unknown_text(const TextFile& file, Rows rows) {
  if (rows.empty()) fail_not_labels(file, "is empty");
  const std::string where = "line " + std::to_string(rows[0].number) + " is " + in_quotes(rows[0].text);
  if (at_least_half(rows, [](const TextLine& row) { return row.text[0] >= '0' && row.text[0] <= '9'; })) {
    fail_not_labels(file,
                    "is in no known label format: a row needs a start, an end and a name with spaces or tabs "
                    "between them, but " +
                        where);
  }
  const auto is_target_row = [](const TextLine& row) {
    const auto fields = split_fields(row.text);
    return fields.size() > 1 && parse_number(fields[1]).has_value();
  };
  if (at_least_half(rows, is_target_row)) {
    fail_not_labels(file, "has a name first in each row, as a .pho target or a unit list has, not a time: " + where);
  }
  const bool one_name_a_row =
      rows.size() > 1 && at_least_half(rows, [](const TextLine& row) { return split_fields(row.text).size() == 1; });
  fail_not_labels(file,
                  std::string(one_name_a_row ? "lists phones" : "is a transcript, not a label file: it holds text") +
                      " with no times (" + where + "); align it to the audio, or use --auto-segment");
}

// The formats that no first line announces.
std::vector<LabelTrack> parse_plain_rows(const TextFile& file, std::vector<TextLine> lines) {
  refuse_failed_formulas(file);
  std::erase_if(lines, [](const TextLine& line) {
    return line.text.starts_with(';') || (line.text.starts_with('#') && line.text != "#");
  });
  const auto hash = std::find_if(lines.begin(), lines.end(), [](const TextLine& line) { return line.text == "#"; });
  Rows rows = lines;
  if (hash != lines.end() && !at_least_half(Rows(lines.begin(), hash), is_span_row)) {
    const Rows body(hash + 1, lines.end());
    if (body.empty() && lines.size() == 1) file.fail(0, "holds no labels");
    if (at_least_half(body, starts_with_number)) return {parse_xlabel(file, Rows(lines.begin(), hash), body)};
  }
  // A title or a row of column names holds no number, which sets it apart from a faulty first label.
  const auto is_title = [](const TextLine& row) {
    const auto fields = split_fields(row.text);
    return std::none_of(fields.begin(), fields.end(), [](std::string_view field) { return parse_number(field); });
  };
  for (size_t skipped = 0; skipped < kMaxTitleRows && !rows.empty() && is_title(rows[0]); ++skipped) {
    rows = rows.subspan(1);
  }
  if (at_least_half(rows, is_ctm_row) && !(is_span_row(rows[0]) && !is_ctm_row(rows[0]))) return parse_ctm(file, rows);
  if (!at_least_half(rows, is_span_row)) explain_unknown_text(file, lines);
  if (second_column_is_colour(rows)) return {parse_xlabel(file, {}, rows)};
  LabelTrack track = parse_spans(file, rows, "start-end rows");
  const auto has_name = [](const Label& label) { return !label.phone.empty(); };
  if (track.labels.size() > 1 && std::none_of(track.labels.begin(), track.labels.end(), has_name)) {
    fail_not_labels(file, "holds two columns of numbers and no phone names");
  }
  return {std::move(track)};
}

}  // namespace

std::vector<LabelTrack> parse_labels(const TextFile& file, const std::string& tier) {
  if (is_praat_text(file.text())) return {parse_textgrid(file, tier)};
  std::vector<TextLine> lines = file.lines();
  if (!lines.empty() && lines[0].text == "#!MLF!#") return parse_mlf(file, lines);
  if (!lines.empty() && lines[0].text.starts_with("EST_File")) return parse_est_file(file, lines);
  if (const std::optional<TextFile> table = spreadsheet_with_tabs(file)) {
    return parse_plain_rows(*table, table->lines());
  }
  return parse_plain_rows(file, std::move(lines));
}

bool is_silence(std::string_view phone) {
  constexpr std::array<std::string_view, 14> kNames = {"",  "pau",   "sil", "sp",   "#",     "h#",   "H#",
                                                       "_", "[SIL]", "SIL", "ssil", "<sil>", "<p:>", "<eps>"};
  return std::find(kNames.begin(), kNames.end(), trim(phone)) != kNames.end();
}

}  // namespace voxpack
