#pragma once

#include "corpus_tools/support/input_file.h"

namespace voxpack {

// A program that writes to a pipe cannot go back to its header, and leaves zero, a guess or a huge length there.
// Returns where the samples start if their declared length ends neither at the file's end nor at a chunk or a tag.
int64_t offset_of_falsely_sized_data(const InputFile& file);

}  // namespace voxpack
