// The harmonics' phase offsets, which hold still within a piece: the minimum phase of its mean envelope, plus the
// voice's own phase curve. Following the moving minimum phase would add frequency modulation that speech lacks.
#pragma once

#include "codec/parameters/piece.h"
#include "synthesis/sources/oscillators.h"

namespace voxpack {

// Harmonics past the coded bandwidth get zero.
void piece_phases(const Model& model, const Piece& piece, HarmonicPhases& phases);

}  // namespace voxpack
