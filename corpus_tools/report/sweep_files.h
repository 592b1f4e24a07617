#pragma once

#include <string>

#include "corpus_tools/report/sweep_result.h"

namespace voxpack {

// Writes sweep.csv, sweep.json, index.html and originals/ into the folder, and returns the page's path.
std::string write_sweep_reports(const SweepResult& sweep, const std::string& folder);

}  // namespace voxpack
