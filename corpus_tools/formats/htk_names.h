// What HTK and HTS add to a phone's name: escapes, state numbers and contexts.
#pragma once

#include <string>
#include <string_view>

#include "corpus_tools/formats/labels.h"

namespace voxpack {

// HTK writes each byte over 127 as a backslash and three octal digits. Any other backslash is X-SAMPA's.
std::string unescape_octal(std::string_view name);

// Joins the states of each phone, and takes the phone out of "left-phone+right". One-sided names count as context
// only beside two-sided ones, since a plain phone name may hold either sign.
void reduce_to_phones(LabelTrack& track);

}  // namespace voxpack
