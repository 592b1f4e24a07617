#include "corpus_tools/formats/spreadsheet.h"

#include <algorithm>
#include <array>

namespace voxpack {
namespace {

constexpr size_t kRowsToTellDelimiter = 50;

// Quotes around a cell protect delimiters, and are doubled to stand for themselves.
std::vector<std::string> split_cells(std::string_view row, char delimiter) {
  std::vector<std::string> cells(1);
  bool is_quoted = false;
  for (size_t i = 0; i < row.size(); ++i) {
    if (is_quoted && row.substr(i).starts_with("\"\"")) {
      cells.back() += row[i++];
    } else if (row[i] == '"' && (is_quoted || cells.back().empty())) {
      is_quoted = !is_quoted;
    } else if (row[i] == delimiter && !is_quoted) {
      cells.emplace_back();
    } else {
      cells.back() += row[i];
    }
  }
  return cells;
}

bool separates_numbers(std::span<const TextLine> rows, char delimiter) {
  size_t numeric_rows = 0;
  bool is_certain = delimiter == ';';
  for (const TextLine& row : rows) {
    const std::vector<std::string> cells = split_cells(row.text, delimiter);
    if (cells.size() < 2 || !parse_number(trim(cells[0])) || !(cells[1].empty() || parse_number(trim(cells[1])))) {
      continue;
    }
    ++numeric_rows;
    // "120,5" is one number, unless something else shows that the comma parts two.
    const bool shows_comma = cells.size() > 2 || row.text.find_first_of(". ") != std::string_view::npos;
    is_certain = is_certain || row.text.starts_with('"') || (delimiter == ',' && shows_comma);
  }
  return is_certain && numeric_rows > 0 && 2 * numeric_rows >= rows.size();
}

// Other languages have other words, such as #WERT!. Those are told by their shape, and by a number in the next cell.
bool starts_with_failed_formula(std::span<const std::string_view> cells) {
  constexpr std::array<std::string_view, 12> kMarks = {"#DIV/0!", "#N/A",    "#NAME?", "#NULL!",  "#NUM!", "#REF!",
                                                       "#VALUE!", "#SPILL!", "#CALC!", "#ERROR!", "#NV",   "#N/D"};
  const std::string_view cell = cells[0];
  if (std::ranges::find(kMarks, cell) != kMarks.end()) return true;
  return (cell.ends_with('!') || cell.ends_with('?')) && cells.size() > 1 && parse_number(cells[1]) &&
         std::ranges::none_of(cell, [](char letter) { return letter >= 'a' && letter <= 'z'; });
}

}  // namespace

std::string_view without_cell_quotes(std::string_view cell) {
  const bool is_quoted = cell.size() > 2 && cell.starts_with('"') && cell.ends_with('"');
  return is_quoted ? cell.substr(1, cell.size() - 2) : cell;
}

void refuse_failed_formulas(const TextFile& file) {
  for (const TextLine& row : file.lines()) {
    if (!row.text.starts_with('#')) continue;
    const std::vector<std::string_view> cells = split_fields(row.text, " \t,;");
    if (starts_with_failed_formula(cells)) {
      file.fail(row.number, in_quotes(cells[0]) + " is a spreadsheet's mark of a failed formula, not a value");
    }
  }
}

std::optional<TextFile> spreadsheet_with_tabs(const TextFile& file) {
  const std::vector<TextLine> rows = file.lines();
  for (const char delimiter : {'\t', ';', ','}) {
    if (!separates_numbers(std::span(rows).first(std::min(rows.size(), kRowsToTellDelimiter)), delimiter)) continue;
    std::string text;
    int line = 1;
    for (const TextLine& row : rows) {
      text.append(row.number - line, '\n');
      line = row.number;
      for (const std::string& cell : split_cells(row.text, delimiter)) text.append(trim(cell)).append("\t");
    }
    return TextFile(file.path(), bytes_of(text));
  }
  return std::nullopt;
}

}  // namespace voxpack
