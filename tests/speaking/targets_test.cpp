// .pho files and phone maps.
#include "corpus_tools/selection/targets.h"

#include <gmock/gmock.h>

#include "corpus_tools/selection/phone_map.h"
#include "tests/support/error_of.h"

namespace voxpack {
namespace {

using testing::HasSubstr;

TextFile text_of(std::string_view text) {
  return {"in.pho", {reinterpret_cast<const uint8_t*>(text.data()), text.size()}};
}

std::vector<PhoneTarget> without_lines(std::string_view text) {
  std::vector<PhoneTarget> targets = parse_pho(text_of(text));
  for (PhoneTarget& target : targets) target.line = 0;
  return targets;
}

TEST(PhoTest, ReadsCommentsRatiosFlushesAndLines) {
  const std::vector<PhoneTarget> expected{
      {"_", 100, {}, false, 2}, {"a", 240, {{0, 50}, {80, 65}}, true, 5}, {"#", 60, {}, false, 8}};
  EXPECT_EQ(parse_pho(text_of("; note\n_ 100\n\n;; T=2 F = 0.5\na 120 80 130 0 100 ; note\n#\n;; T=1\n# 60\n")),
            expected);
}

TEST(PhoTest, ReadsEverySpellingOfARowAlike) {
  using namespace std::string_view_literals;
  const std::vector<PhoneTarget> expected{{"é", 80.5, {{10, 100}, {90, 120.5}}}};
  for (const std::string_view text :
       {"é 80.5 10 100 90 120.5"sv, "\xEF\xBB\xBFé\t80.5\t10\t100\t90\t120.5\r\n\r\n"sv,
        "\xE9 80,5 10 100 90 120,5\r"sv, "é 80.5 (10,100) (90,120.5)"sv, "é 80,5 ( 10 , 100 )(90, 120,5)"sv,
        "é;80,5;10;100;90;120,5;;"sv, "\"é\",80.5,10,100,90,120.5"sv, "é 80.5 10% 100 50 0 90% 120.5"sv}) {
    EXPECT_EQ(without_lines(text), expected) << text;
  }
  EXPECT_EQ(without_lines("\xFF\xFE\xE9\0 \0009\0"sv), without_lines("é 9"));
}

TEST(PhoTest, OtherRowsSettleWhatACommaMeans) {
  EXPECT_EQ(without_lines("a 80 33,50 95,75\ni 60,5"), without_lines("a 80 33.5 95.75\ni 60.5"));
  EXPECT_EQ(without_lines("a 80 33,50 95,75\ni 60 50,90"), without_lines("a 80 33 50 95 75\ni 60 50 90"));
  EXPECT_THAT(error_of([] { parse_pho(text_of("a 80 33,50 95,75")); }), HasSubstr("decimal comma"));
}

TEST(PhoTest, NamesTheLineAndTheCause) {
  const std::map<std::string, std::string> causes{{"a", "its length in ms"},         {"a long", "length"},
                                                  {"a -5", "between 0 and"},         {"a 50 20", "no pitch after it"},
                                                  {"a 50 120 100", "from 0 to 100"}, {"a 50 (20, 100", "not closed"},
                                                  {"a 50 20 nan", "pitch"},          {";; T=0", "ratio"}};
  for (const auto& entry : causes) {
    EXPECT_THAT(error_of([&] { parse_pho(text_of("_ 10\n\n" + entry.first)); }),
                testing::AllOf(testing::StartsWith("in.pho:3: "), HasSubstr(entry.second)));
  }
  EXPECT_THAT(error_of([] { parse_pho(text_of("; nothing\n#\n")); }), HasSubstr("no phones"));
}

TEST(PhoneMapTest, ReadsPairsHoweverTheyAreParted) {
  const PhoneMap expected{{"E", "eh"}, {"@", "ax"}, {"A", "aa"}, {"n=", "en"}, {"i:", "iy"}, {"#", "pau"}};
  EXPECT_EQ(parse_phone_map(text_of("; SAMPA to ARPAbet\nE\teh\n@ = ax ; schwa\nA->aa\nn= en\ni:,iy\n# pau\n")),
            expected);
  EXPECT_THAT(error_of([] { parse_phone_map(text_of("a b\na c")); }), HasSubstr(":2: "));
  EXPECT_THAT(error_of([] { parse_phone_map(text_of("a b c")); }), HasSubstr(":1: expected a phone"));
}

}  // namespace
}  // namespace voxpack
