#include "corpus_tools/selection/phone_map.h"

#include <algorithm>

#include "corpus_tools/formats/spreadsheet.h"

namespace voxpack {
namespace {

// Spaces part the names if there are any, since SAMPA has names such as "n=".
std::vector<std::string_view> map_row_names(std::string_view row) {
  std::vector<std::string_view> names = split_fields(row);
  const auto comment = std::find_if(names.begin() + 1, names.end(), [&](const std::string_view& name) {
    return &name - names.data() >= 2 && (name[0] == ';' || name[0] == '#') && names[1] != "=" && names[1] != "->";
  });
  names.erase(comment, names.end());
  if (names.size() >= 3 && (names[1] == "=" || names[1] == "->" || names[1] == "," || names[1] == ";")) {
    names.erase(names.begin() + 1);
    if (names.size() > 2 && (names[2][0] == ';' || names[2][0] == '#')) names.resize(2);
  }
  if (names.size() == 2 && names[0].size() > 1 && (names[0].ends_with(',') || names[0].ends_with(';'))) {
    names[0].remove_suffix(1);
  }
  if (names.size() != 1) return names;
  if (const size_t arrow = row.find("->"); arrow != std::string_view::npos && arrow > 0 && arrow + 2 < row.size()) {
    return {row.substr(0, arrow), row.substr(arrow + 2)};
  }
  return split_fields(row, row.find_first_of(",;") != std::string_view::npos ? ",;" : "=");
}

}  // namespace

PhoneMap parse_phone_map(const TextFile& file) {
  PhoneMap map;
  for (const TextLine& line : file.lines()) {
    if (line.text[0] == ';' || line.text.find_first_not_of(",; \t") == std::string_view::npos) continue;
    const std::vector<std::string_view> names = map_row_names(line.text);
    const bool is_pair = names.size() == 2;
    if (line.text[0] == '#' && (!is_pair || names[0] != "#" || map.contains("#"))) continue;
    if (!is_pair) file.fail(line.number, "expected a phone and the voice's name for it, not " + in_quotes(line.text));
    const std::string to(without_cell_quotes(names[1]));
    const auto entry = map.emplace(without_cell_quotes(names[0]), to).first;
    if (entry->second != to) {
      file.fail(line.number, in_quotes(entry->first) + " was already renamed to " + in_quotes(entry->second));
    }
  }
  return map;
}

}  // namespace voxpack
