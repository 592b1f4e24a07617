#include "corpus_tools/formats/htk_names.h"

#include <algorithm>
#include <utility>

#include "corpus_tools/formats/text_encoding.h"

namespace voxpack {
namespace {

// Takes "[2]" off a state-level name and returns the 2, or returns 0.
int take_state_number(std::string& name) {
  const size_t open = name.rfind('[');
  if (open == std::string::npos || open == 0 || name.back() != ']') return 0;
  const size_t digits = name.size() - open - 2;
  if (digits < 1 || digits > 2 || name.find_first_not_of("0123456789", open + 1) != name.size() - 1) return 0;
  const int state = std::stoi(name.substr(open + 1));
  name.erase(open);
  return state;
}

bool has_both_contexts(const Label& label) {
  const size_t minus = label.phone.find('-', 1);
  return minus != std::string::npos && label.phone.find('+', minus + 2) < label.phone.size() - 1;
}

}  // namespace

std::string unescape_octal(std::string_view name) {
  std::string bytes;
  while (!name.empty()) {
    const bool escape = name.size() >= 4 && name[0] == '\\' && (name[1] == '2' || name[1] == '3') &&
                        name.find_first_not_of("01234567", 1) >= 4;
    bytes += escape ? static_cast<char>((name[1] - '0') * 64 + (name[2] - '0') * 8 + (name[3] - '0')) : name[0];
    name.remove_prefix(escape ? 4 : 1);
  }
  return to_utf8(bytes);
}

void reduce_to_phones(LabelTrack& track) {
  const std::vector<Label> rows = std::exchange(track.labels, {});
  const std::vector<int> lines = std::exchange(track.lines, {});
  int last_state = 0;
  for (size_t i = 0; i < rows.size(); ++i) {
    Label label = rows[i];
    const int state = take_state_number(label.phone);
    if (last_state > 0 && state > last_state && label.phone == track.labels.back().phone) {
      track.labels.back().end_s = label.end_s;
    } else {
      track.add(lines[i], std::move(label));
    }
    last_state = state;
  }
  if (std::none_of(track.labels.begin(), track.labels.end(), has_both_contexts)) return;
  track.had_contexts = true;
  for (Label& label : track.labels) {
    const size_t minus = label.phone.find('-', 1);
    const size_t first = minus < label.phone.size() - 1 ? minus + 1 : 0;
    label.phone = label.phone.substr(first, label.phone.find('+', first + 1) - first);
  }
}

}  // namespace voxpack
