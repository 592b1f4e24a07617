#include "corpus_tools/selection/targets.h"

#include <algorithm>
#include <cmath>

#include "corpus_tools/formats/spreadsheet.h"

namespace voxpack {
namespace {

constexpr double kPercentGrace = 1;  // a writer's rounding may put a target this far outside its phone
constexpr double kHighestAskedHz = 20000;
constexpr double kWidestRatio = 1000;

using Fields = std::vector<std::string_view>;

// What a comma between digits means outside brackets.
enum class CommaUse { kUnknown, kDecimal, kPairs };

// How to read a row. All but `commas` is set by the ";;" rows above it.
struct PhoSettings {
  CommaUse commas = CommaUse::kUnknown;
  double time_ratio = 1;
  double pitch_ratio = 1;
  std::string flush = "#";
};

// A ";;" row that sets nothing is a comment.
void read_settings(const TextFile& file, int line, std::string_view text, PhoSettings& settings) {
  text = trim(text.substr(0, text.find(';')));
  if (const Fields words = split_fields(text); words.size() == 2 && words[0] == "FLUSH") settings.flush = words[1];
  while (!text.empty()) {
    const std::string name = lower_ascii(text.substr(0, 1));
    const std::string_view rest = trim(text.substr(1));
    if ((name != "t" && name != "f") || !rest.starts_with('=')) return;
    text = trim(rest.substr(1));
    const std::string_view field = text.substr(0, text.find_first_of(" \t"));
    const double ratio = file.number(line, field, name == "t" ? "time ratio" : "pitch ratio");
    if (ratio < 1 / kWidestRatio || ratio > kWidestRatio) {
      file.fail(line, "the ratio " + in_quotes(field) + " must be from 0.001 to 1000");
    }
    (name == "t" ? settings.time_ratio : settings.pitch_ratio) = ratio;
    text = trim(text.substr(field.size()));
  }
}

// "50, 120", "50,120", "50 120" or "33,3 120,5".
Fields bracketed_pair(std::string_view inside) {
  Fields fields;
  for (std::string_view field : split_fields(inside)) {
    if (field.ends_with(',')) field.remove_suffix(1);
    if (field.starts_with(',')) field.remove_prefix(1);
    if (!field.empty()) fields.push_back(field);
  }
  return fields.size() == 1 ? split_fields(fields[0], ",") : fields;
}

// Whether "50,120" reads as a percentage and a pitch, and so is not one number with a decimal comma.
bool is_comma_pair(std::string_view field) {
  const Fields parts = split_fields(field, ",");
  return parts.size() == 2 && !parts[1].starts_with('0') && parse_number(parts[0]).value_or(HUGE_VAL) <= 100 &&
         parse_number(parts[1]).value_or(0) >= VOXPACK_MIN_PITCH_HZ;
}

// From the first row that can be read in only one way.
CommaUse comma_use(const TextFile& file) {
  for (const TextLine& line : file.lines()) {
    const Fields words = split_fields(line.text.substr(0, line.text.find_first_of(";(")));
    if (words.size() < 2 || !parse_number(words[1])) continue;
    const bool are_pairs = std::all_of(words.begin() + 2, words.end(), is_comma_pair);
    if (are_pairs && words.size() % 2 == 1) return CommaUse::kPairs;
    const auto is_decimal = [](std::string_view word) {
      return word.find(',') < word.size() - 1 && parse_number(word);
    };
    if (std::any_of(words.begin() + 1, are_pairs ? words.begin() + 2 : words.end(), is_decimal)) {
      return CommaUse::kDecimal;
    }
  }
  return CommaUse::kUnknown;
}

// The numbers after the length, without their brackets and commas.
Fields pitch_fields(const TextFile& file, int line, std::string_view text, CommaUse commas) {
  Fields fields;
  while (!text.empty()) {
    const size_t open = text.find('(');
    const std::string_view plain = text.substr(0, open);
    const Fields words = split_fields(plain);
    const bool may_be_pairs = !words.empty() && std::ranges::all_of(words, is_comma_pair);
    const bool may_be_decimals = words.size() % 2 == 0;
    if (may_be_pairs && may_be_decimals && commas == CommaUse::kUnknown) {
      file.fail(line, in_quotes(words[0]) + " may be a number with a decimal comma, or a percentage and a pitch; " +
                          "use a decimal point, or put each pair in brackets");
    }
    const bool commas_part = plain.find(", ") != std::string_view::npos || trim(plain) == "," ||
                             (may_be_pairs && (!may_be_decimals || commas == CommaUse::kPairs));
    for (const std::string_view field : commas_part ? split_fields(plain, " \t,") : words) fields.push_back(field);
    if (open == std::string_view::npos) break;
    const size_t close = text.find(')', open);
    if (close == std::string_view::npos) file.fail(line, "a bracket is not closed");
    const Fields pair = bracketed_pair(text.substr(open + 1, close - open - 1));
    if (pair.size() != 2 || fields.size() % 2 != 0) file.fail(line, "brackets must hold a percentage and a pitch");
    fields.insert(fields.end(), pair.begin(), pair.end());
    text = text.substr(close + 1);
  }
  return fields;
}

std::vector<PitchTarget> read_pitch(const TextFile& file, int line, const Fields& fields, double ratio) {
  std::vector<PitchTarget> pitch;
  for (size_t i = 0; i < fields.size(); i += 2) {
    std::string_view place = fields[i];
    if (place.ends_with('%')) place.remove_suffix(1);
    const double percent = file.number(line, place, "percentage");
    if (i + 1 == fields.size()) file.fail(line, "the percentage " + in_quotes(place) + " has no pitch after it");
    const double hz = file.number(line, fields[i + 1], "pitch");
    if (percent < -kPercentGrace || percent > 100 + kPercentGrace) {
      file.fail(line, "the percentage " + in_quotes(place) + " must be from 0 to 100");
    }
    if (hz < 0 || hz > kHighestAskedHz) file.fail(line, in_quotes(fields[i + 1]) + " is not a pitch in Hz");
    // Pitch trackers write 0 where there is none.
    if (hz > 0) pitch.push_back({std::clamp(percent, 0.0, 100.0), hz * ratio});
  }
  std::ranges::stable_sort(pitch, {}, &PitchTarget::percent);
  return pitch;
}

// A spreadsheet's row, "a,120,50,110" or "a;120;50;110", with spaces between its cells. Other rows are unchanged.
std::string spaced_row(std::string_view row) {
  const size_t first = row.find_first_of(",; \t", 1);
  if (first == std::string_view::npos || row[0] == ';') return std::string(row);
  const bool has_cells = row[first] == ',' || row[first] == ';' || row[0] == '"';
  const Fields cells = split_fields(row, row.substr(first, 1));
  if (!has_cells || cells.size() < 2 || !parse_number(without_cell_quotes(trim(cells[1])))) return std::string(row);
  std::string spaced;
  for (const std::string_view cell : cells) spaced.append(without_cell_quotes(trim(cell))).append(" ");
  return spaced;
}

PhoneTarget read_phone(const TextFile& file, int line, std::string_view text, const PhoSettings& settings) {
  const std::string_view phone = text.substr(0, text.find_first_of(" \t"));
  text = trim(text.substr(phone.size()));
  if (text.empty()) file.fail(line, "expected a phone and its length in ms, and found only " + in_quotes(phone));
  const std::string_view length = text.substr(0, text.find_first_of(" \t("));
  const double length_ms = file.number(line, length, "length") * settings.time_ratio;
  if (length_ms < 0 || length_ms > kLongestTargetMs) {
    file.fail(line, "the length " + in_quotes(length) + " must come to between 0 and " +
                        format_number(kLongestTargetMs) + " ms");
  }
  const Fields fields = pitch_fields(file, line, text.substr(length.size()), settings.commas);
  return {std::string(phone), length_ms, read_pitch(file, line, fields, settings.pitch_ratio), false, line};
}

}  // namespace

std::vector<PhoneTarget> parse_pho(const TextFile& file) {
  std::vector<PhoneTarget> targets;
  PhoSettings settings{comma_use(file)};
  for (const TextLine& line : file.lines()) {
    if (line.text.starts_with(";;")) read_settings(file, line.number, line.text.substr(2), settings);
    const std::string row = spaced_row(line.text);
    const std::string_view text = trim(std::string_view(row).substr(0, row.find(';')));
    const Fields fields = split_fields(text, " \t,");
    if (fields.empty()) continue;
    // With a length, "#" is Festival's name for a pause; with words, it starts a comment.
    const bool has_length = fields.size() > 1 && parse_number(fields[1]);
    if (!has_length && (text[0] == '#' || fields[0] == settings.flush)) {
      if (fields.size() == 1 && !targets.empty()) targets.back().ends_phrase = true;
      continue;
    }
    targets.push_back(read_phone(file, line.number, text, settings));
  }
  if (targets.empty()) file.fail(0, "it holds no phones; a row is a phone and its length in ms");
  return targets;
}

}  // namespace voxpack
