// Chooses a piece's levels to minimise a quadratic distortion plus their bits, by a search of the trellis.
//
// The distortion couples the coefficients, since the ear's weights are uneven in time and frequency. Its Cholesky
// factor lets each choice allow for the errors made before it, and a Gaussian prior stands for the choices to come.
#pragma once

#include <span>
#include <vector>

#include "codec/parameters/piece.h"
#include "codec/writing/entropy_training.h"

namespace voxpack {

// One coefficient of a piece, in coding order.
struct Slot {
  int stream;
  int k;
  float amplitude;  // of one level, in units of 256
  int logit;        // the part that does not depend on other levels
  int usual_logit;  // the whole, with ordinary levels round it
};

std::vector<Slot> list_slots(const Model& model, const PiecePlace& place, const PhoneRow& row, const PieceChain& chain,
                             const CodedPiece& piece);

// The distortion of levels x, in bits, is x' curvature x - 2 pull' x, plus a constant.
struct Quadratic {
  std::vector<float> curvature;  // symmetric; entry (i, j) is at i * size + j, and only j <= i is read
  std::vector<float> pull;
};

// Returns the least cost found, apart from that constant.
float quantise_piece(const EntropyModel& entropy, const MagnitudeCosts& costs, std::span<const Slot> slots,
                     const Quadratic& distortion, std::span<int16_t> levels);

}  // namespace voxpack
