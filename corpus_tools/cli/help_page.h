// The layout of --help. scripts/cmake/manual.cmake reads it to make the man page.
#pragma once

#include <string>
#include <vector>

namespace voxpack {

struct HelpEntry {
  std::string heading;
  std::string term;  // such as "-o, --output DIR"
  std::string text;
};

struct HelpPage {
  std::string usage;
  std::string summary;
  std::vector<HelpEntry> entries;  // headings come in the order of their first entries
  std::string footer;              // indented lines are kept as they are, and the rest is filled
};

std::string format_help_page(const HelpPage& page);

}  // namespace voxpack
