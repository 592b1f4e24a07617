#include "corpus_tools/render/unit_list.h"

#include <algorithm>
#include <array>
#include <charconv>

#include "corpus_tools/formats/spreadsheet.h"

namespace voxpack {
namespace {

using Fields = std::vector<std::string_view>;

constexpr std::string_view kLineSyntax = "RECORDING START_S END_S [DURATION_MS [PERCENT HZ]...]";

bool is_numeral(std::string_view field) { return parse_number(field).has_value(); }

// Festival's line is "END COLOUR PHONE ; UNIT RECORDING START CATALOGUE_START END".
bool is_festival_line(std::string_view text) {
  const Fields fields = split_fields(text);
  return fields.size() > 3 && fields[3] == ";" && is_numeral(fields[0]) && !is_numeral(fields[2]);
}

UnitRequest parse_festival_line(const TextFile& file, const TextLine& line) {
  const Fields fields = split_fields(line.text);
  if (fields.size() < 9 || fields[3] != ";") {
    file.fail(line.number, "expected Festival's END COLOUR PHONE ; UNIT RECORDING START CATALOGUE_START END");
  }
  return {.recording = std::string(fields[5]),
          .start_s = file.number(line.number, fields[6], "start time"),
          .end_s = file.number(line.number, fields[8], "end time"),
          .line = line.number};
}

// A spreadsheet parts its cells by semicolons, or else by commas, which are then no decimal marks.
std::string_view separators_of(std::string_view text) {
  if (std::ranges::count(text, ';') >= 2) return " \t;";
  const Fields words = split_fields(text);
  const bool commas_part = words.size() < 3 || std::ranges::any_of(words, [](std::string_view word) {
                             return word.ends_with(',') || std::ranges::count(word, ',') > 1;
                           });
  return commas_part ? " \t," : " \t";
}

// Takes a name in double quotes, in which a doubled quote stands for one, off the front of `text`.
std::string take_quoted_name(const TextFile& file, int line, std::string_view& text) {
  std::string name;
  for (size_t i = 1; i < text.size(); ++i) {
    if (text[i] == '"' && (++i == text.size() || text[i] != '"')) {
      text.remove_prefix(i);
      return name;
    }
    name += text[i];
  }
  file.fail(line, "the quote before the recording's name is never closed");
}

std::string_view without_comment(std::string_view text) {
  return text.substr(0, std::min(text.find(" #"), text.find("\t#")));
}

// An empty cell stays in its column, so that later cells are not taken for the start, the end or the duration.
Fields with_empty_cells(const char* row, Fields fields, char separator) {
  constexpr size_t kFixedColumns = 3;
  if (separator == '\t') return fields;  // several tabs may only line the columns up
  for (size_t i = 0; i < std::min(fields.size(), kFixedColumns); ++i) {
    const auto passed = static_cast<size_t>(std::count(row, fields[i].data(), separator));
    if (passed > i + 1) fields.insert(fields.begin() + static_cast<ptrdiff_t>(i), std::string_view());
  }
  return fields;
}

// Splits a line into the recording's name and the fields after it. Without quotes, the name is a table's first cell,
// or else runs to the first field that looks like a number.
Fields split_unit_line(const TextFile& file, const TextLine& line, std::string& name) {
  std::string_view text = line.text;
  const bool quoted = text.starts_with('"');
  if (quoted) name = take_quoted_name(file, line.number, text);
  text = without_comment(text);
  const std::string_view separators = separators_of(quoted ? without_comment(line.text) : text);
  Fields fields = split_fields(text, separators);
  for (std::string_view& field : fields) field = without_cell_quotes(field);
  if (quoted || fields.empty()) return with_empty_cells(text.data(), fields, separators.back());
  const Fields cells = split_fields(text, separators.substr(1));
  const auto after = std::find_if(fields.begin() + 1, fields.end(), [&](std::string_view field) {
    if (cells.size() >= 3) return field.data() >= cells[1].data();
    return std::string_view("+-.0123456789").find(field.front()) != std::string_view::npos;
  });
  name = std::string(fields.front().begin(), (after - 1)->end());
  return with_empty_cells(fields.front().data(), {after, fields.end()}, separators.back());
}

void parse_setting(const TextFile& file, std::string_view field, UnitRequest& request) {
  const std::string key = lower_ascii(field.substr(0, field.find('=')));
  const std::string_view value = field.substr(field.find('=') + 1);
  if (key == "join") {
    request.join = join_of_name(lower_ascii(value));
    if (!request.join) file.fail(request.line, "the join " + in_quotes(value) + " is neither interpolate nor wsola");
  } else if (key == "gain") {
    request.gain = file.number(request.line, value, "gain");
  } else if (key == "pitch") {
    request.pitch_scale = file.number(request.line, value, "pitch scale");
  } else if (key == "formant") {
    request.formant_scale = file.number(request.line, value, "formant scale");
  } else {
    file.fail(request.line, in_quotes(key) + " is not a setting; there are gain=, pitch=, formant= and join=");
  }
}

UnitRequest parse_unit_line(const TextFile& file, const TextLine& line) {
  UnitRequest request;
  request.line = line.number;
  Fields numbers;
  for (const std::string_view field : split_unit_line(file, line, request.recording)) {
    if (field.find('=') == std::string_view::npos) {
      numbers.push_back(field);
    } else {
      parse_setting(file, field, request);
    }
  }
  if (numbers.size() < 2) {
    file.fail(line.number, "expected " + std::string(kLineSyntax) + ", and found " + in_quotes(line.text));
  }
  request.start_s = file.number(line.number, numbers[0], "start time");
  request.end_s = file.number(line.number, numbers[1], "end time");
  if (numbers.size() > 2 && !numbers[2].empty() && numbers[2] != "-") {
    request.duration_ms = file.number(line.number, numbers[2], "duration");
  }
  for (size_t i = 3; i < numbers.size(); i += 2) {
    if (i + 1 == numbers.size()) {
      file.fail(line.number, "the pitch target at " + in_quotes(numbers[i]) + " percent has no value in Hz");
    }
    request.contour.push_back({file.number(line.number, numbers[i], "pitch target's percentage"),
                               file.number(line.number, numbers[i + 1], "pitch")});
  }
  return request;
}

// A comment, a spreadsheet's empty row or "sep=;", or a row of column titles.
bool holds_no_unit(std::string_view text) {
  const Fields fields = split_fields(text, " \t,;\"");
  if (text.starts_with('#') || text.starts_with(';') || fields.empty()) return true;
  if (text.starts_with("sep=") && text.size() <= 5) return true;
  return fields.size() >= 3 && lower_ascii(fields[1]).starts_with("start") && lower_ascii(fields[2]).starts_with("end");
}

std::string exact_numeral(double value) {
  std::array<char, 64> digits{};
  auto result = std::to_chars(digits.data(), digits.data() + digits.size(), value, std::chars_format::fixed);
  if (result.ec != std::errc()) result = std::to_chars(digits.data(), digits.data() + digits.size(), value);
  return {digits.data(), result.ptr};
}

std::string written_name(const std::string& name) {
  const auto is_plain = [](char letter) {
    return static_cast<uint8_t>(letter) > ' ' && std::string_view("\"#,;").find(letter) == std::string_view::npos;
  };
  if (!name.empty() && std::ranges::all_of(name, is_plain)) return name;
  std::string quoted = "\"";
  for (const char letter : name) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

}  // namespace

const std::vector<std::string>& join_names() {
  static const std::vector<std::string> names{"interpolate", "wsola"};
  return names;
}

std::optional<voxpack_join> join_of_name(std::string_view name) {
  const auto found = std::ranges::find(join_names(), name);
  if (found == join_names().end()) return std::nullopt;
  return static_cast<voxpack_join>(found - join_names().begin());
}

std::vector<UnitRequest> parse_unit_list(const TextFile& file) {
  refuse_failed_formulas(file);
  std::vector<TextLine> lines = file.lines();
  const auto starts_festival = [](const TextLine& line) {
    return !line.text.starts_with('"') && !line.text.starts_with('#') && is_festival_line(line.text);
  };
  const bool from_festival = std::ranges::any_of(lines, starts_festival);
  if (from_festival) {
    // An xlabel header ends with a line of "#".
    const auto header_end = std::find_if(lines.begin(), std::ranges::find_if(lines, starts_festival),
                                         [](const TextLine& line) { return line.text == "#"; });
    if (header_end->text == "#") lines.erase(lines.begin(), header_end);
  }
  std::vector<UnitRequest> requests;
  for (const TextLine& line : lines) {
    if (holds_no_unit(line.text)) continue;
    UnitRequest request = from_festival ? parse_festival_line(file, line) : parse_unit_line(file, line);
    // Festival's search for the best cuts can leave nothing of a unit.
    if (!from_festival || request.end_s != request.start_s) requests.push_back(std::move(request));
  }
  if (requests.empty()) file.fail(0, "it lists no units; a line is " + std::string(kLineSyntax));
  return requests;
}

std::vector<UnitRequest> read_unit_list(const std::string& path) { return parse_unit_list(read_text_file(path)); }

std::string format_unit_list(std::span<const UnitRequest> requests) {
  std::string text;
  for (const UnitRequest& request : requests) {
    text += written_name(request.recording) + ' ' + exact_numeral(request.start_s) + ' ' + exact_numeral(request.end_s);
    if (request.duration_ms) {
      text += ' ' + exact_numeral(*request.duration_ms);
    } else if (!request.contour.empty()) {
      text += " -";
    }
    for (const PitchTarget& target : request.contour) {
      text += ' ' + exact_numeral(target.percent) + ' ' + exact_numeral(target.hz);
    }
    if (request.gain != 1) text += " gain=" + exact_numeral(request.gain);
    if (request.pitch_scale != 1) text += " pitch=" + exact_numeral(request.pitch_scale);
    if (request.formant_scale != 1) text += " formant=" + exact_numeral(request.formant_scale);
    if (request.join) text += " join=" + join_names()[*request.join];
    text += '\n';
  }
  return text;
}

}  // namespace voxpack
