#include "corpus_tools/formats/text_file.h"

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "corpus_tools/support/error.h"
#include "corpus_tools/support/files.h"

namespace voxpack {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";

// What Windows puts at 0x80 to 0x9F, where Latin-1 has control codes that no text uses.
constexpr std::u16string_view kWindows1252 = u"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";

// What word processors, web pages and joined files leave in a text, and the plain form of each.
constexpr std::array<std::pair<std::string_view, std::string_view>, 11> kPlainForms = {{{"\r\r\n", "\n"},
                                                                                        {"\r\n", "\n"},
                                                                                        {"\r", "\n"},
                                                                                        {"\f", " "},
                                                                                        {"\x1A", ""},
                                                                                        {kUtf8Mark, ""},
                                                                                        {"\u00A0", " "},
                                                                                        {"\u202F", " "},
                                                                                        {"\u3000", " "},
                                                                                        {"\u200B", ""},
                                                                                        {"\u2212", "-"}}};

struct CodeUnit {
  size_t bytes = 1;
  bool big_endian = false;
};

void append_utf8(std::string& text, char32_t code) {
  const int extra = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  constexpr std::array<char32_t, 4> kLeads = {0, 0xC0, 0xE0, 0xF0};
  text += static_cast<char>(kLeads[extra] | code >> (6 * extra));
  for (int i = extra - 1; i >= 0; --i) text += static_cast<char>(0x80 | (code >> (6 * i) & 0x3F));
}

bool is_scalar_value(char32_t code) { return code < 0xD800 || (code >= 0xE000 && code <= 0x10FFFF); }

bool is_utf8(std::string_view bytes) {
  constexpr std::array<char32_t, 4> kSmallest = {0, 0x80, 0x800, 0x10000};
  for (size_t i = 0; i < bytes.size();) {
    const auto lead = static_cast<uint8_t>(bytes[i++]);
    if (lead < 0x80) continue;
    const size_t extra = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
    if (lead < 0xC0 || lead > 0xF4 || extra > bytes.size() - i) return false;
    char32_t code = lead & (0x3F >> extra);
    for (const size_t end = i + extra; i < end; ++i) {
      if ((bytes[i] & 0xC0) != 0x80) return false;
      code = code << 6 | (bytes[i] & 0x3F);
    }
    if (code < kSmallest[extra] || !is_scalar_value(code)) return false;
  }
  return true;
}

// Without a mark, wide text shows by its zero bytes: the digits and spaces of every format here are ASCII.
CodeUnit detect_code_unit(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return {4, false};
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return {4, true};
  if (bytes.starts_with("\xFF\xFE")) return {2, false};
  if (bytes.starts_with("\xFE\xFF")) return {2, true};
  const size_t sampled = std::min<size_t>(bytes.size(), 4096) / 4;
  std::array<size_t, 4> zeros = {};
  for (size_t i = 0; i < 4 * sampled; ++i) zeros[i % 4] += bytes[i] == 0 ? 1 : 0;
  const size_t even = zeros[0] + zeros[2];
  const size_t odd = zeros[1] + zeros[3];
  if (2 * std::max(even, odd) <= sampled) return {};
  if (zeros[2] == sampled && zeros[3] == sampled) return {4, false};
  if (zeros[0] == sampled && zeros[1] == sampled) return {4, true};
  return {2, even > odd};
}

std::optional<std::string> decode_wide_text(std::string_view bytes, CodeUnit unit) {
  if (bytes.size() % unit.bytes != 0) return std::nullopt;
  size_t at = 0;
  const auto next = [&] {
    char32_t code = 0;
    for (size_t i = 0; i < unit.bytes; ++i) {
      code = code << 8 | static_cast<uint8_t>(bytes[at + (unit.big_endian ? i : unit.bytes - 1 - i)]);
    }
    at += unit.bytes;
    return code;
  };
  std::string text;
  while (at < bytes.size()) {
    char32_t code = next();
    if (code >= 0xD800 && code < 0xDC00 && at < bytes.size()) {
      const char32_t low = next();
      if (low < 0xDC00 || low >= 0xE000) return std::nullopt;
      code = 0x10000 + ((code - 0xD800) << 10) + (low - 0xDC00);
    }
    if (!is_scalar_value(code)) return std::nullopt;
    append_utf8(text, code);
  }
  return text;
}

// Line by line, so that one row from an older editor does not garble the rest.
std::string decode_narrow_text(std::string_view bytes) {
  std::string text;
  while (!bytes.empty()) {
    const size_t length = std::min(bytes.find('\n'), bytes.size() - 1) + 1;
    text += to_utf8(bytes.substr(0, length));
    bytes.remove_prefix(length);
  }
  return text;
}

std::optional<std::string> decode_text(std::span<const uint8_t> data) {
  std::string_view bytes(reinterpret_cast<const char*>(data.data()), data.size());
  if (bytes.starts_with(kUtf8Mark)) bytes.remove_prefix(kUtf8Mark.size());
  const CodeUnit unit = detect_code_unit(bytes);
  const std::optional<std::string> decoded = unit.bytes > 1 ? decode_wide_text(bytes, unit) : decode_narrow_text(bytes);
  if (!decoded) return std::nullopt;
  std::string text;
  text.reserve(decoded->size());
  for (std::string_view rest = *decoded; !rest.empty();) {
    const auto byte = static_cast<uint8_t>(rest.front());
    if (byte < ' ' || byte >= 0xC0) {
      const auto* form = std::find_if(kPlainForms.begin(), kPlainForms.end(),
                                      [&](const auto& entry) { return rest.starts_with(entry.first); });
      if (form != kPlainForms.end()) {
        text += form->second;
        rest.remove_prefix(form->first.size());
        continue;
      }
      if (byte < ' ' && byte != '\n' && byte != '\t') return std::nullopt;
    }
    text += rest.front();
    rest.remove_prefix(1);
  }
  return text;
}

}  // namespace

std::string to_utf8(std::string_view bytes) {
  if (is_utf8(bytes)) return std::string(bytes);
  std::string text;
  for (const char letter : bytes) {
    const auto byte = static_cast<uint8_t>(letter);
    append_utf8(text, byte >= 0x80 && byte < 0xA0 ? kWindows1252[byte - 0x80] : byte);
  }
  return text;
}

bool is_text(std::span<const uint8_t> bytes) { return decode_text(bytes).has_value(); }

TextFile::TextFile(std::string path, std::span<const uint8_t> bytes) : path_(std::move(path)) {
  std::optional<std::string> text = decode_text(bytes);
  if (!text) fail(0, "is not a text file: it holds binary data, or UTF-16 that is cut short or damaged");
  text_ = std::move(*text);
  const std::string_view raw(reinterpret_cast<const char*>(bytes.data()), bytes.size());
  was_latin1_ = detect_code_unit(raw).bytes == 1 && !is_utf8(raw);
}

std::vector<TextLine> TextFile::lines() const {
  std::vector<TextLine> lines;
  int number = 1;
  for (size_t start = 0; start < text_.size(); ++number) {
    const size_t end = std::min(text_.find('\n', start), text_.size());
    const std::string_view line = trim(text().substr(start, end - start));
    if (!line.empty()) lines.push_back({number, line});
    start = end + 1;
  }
  return lines;
}

void TextFile::fail(int line, const std::string& cause) const {
  throw Error(path_ + (line > 0 ? ":" + std::to_string(line) : "") + ": " + cause);
}

double TextFile::number(int line, std::string_view field, std::string_view what) const {
  if (const std::optional<double> value = parse_number(field)) return *value;
  const std::string subject = "the " + std::string(what) + " " + in_quotes(field);
  if (field.find_first_not_of("0123456789.,") == std::string_view::npos &&
      field.find_first_of(".,") != field.find_last_of(".,")) {
    fail(line, subject + " is ambiguous: write one decimal point or comma, and no thousands separators");
  }
  fail(line, subject + " is not a number");
}

TextFile read_text_file(const std::string& path) {
  if (path == "-") return {"standard input", read_file("/dev/stdin", kMaxTextBytes)};
  return {path, read_file(path, kMaxTextBytes)};
}

}  // namespace voxpack
