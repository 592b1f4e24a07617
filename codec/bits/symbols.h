// Flags and integers as binary decisions whose odds come from the trained weights.
#pragma once

#include <array>
#include <cstdlib>
#include <span>

#include "codec/bits/contexts.h"
#include "codec/bits/range_decoder.h"
#include "codec/fixed_point.h"

namespace voxpack {

struct EntropyModel {
  std::array<int8_t, weights::kCount> weights{};
  std::array<int8_t, kCorrectionCount> corrections{};
};

inline constexpr int kMaxLogit = 88;    // 8 log2 of the longest odds
inline constexpr int kUnaryLimit = 16;  // longer runs escape to an Exp-Golomb code

// 32768 o / (1 + o) for odds o = 2^(logit / 8).
inline constexpr auto kChanceOfLogit = [] {
  std::array<uint16_t, 2 * kMaxLogit + 1> table{};
  for (int logit = -kMaxLogit; logit <= kMaxLogit; ++logit) {
    const uint64_t odds = fixed_exp2(logit * 512 + 16 * 4096);
    table[logit + kMaxLogit] = static_cast<uint16_t>((odds << kProbabilityBits) / (odds + 65536));
  }
  return table;
}();

constexpr int clamp_logit(int logit) { return std::clamp(logit, -kMaxLogit, kMaxLogit); }
constexpr uint32_t chance_of(int logit) { return kChanceOfLogit[clamp_logit(logit) + kMaxLogit]; }

// How many low bits of a magnitude go uncoded, which keeps the unary part short.
constexpr int raw_bits_of(int logit) { return std::max(0, (logit - 8) >> 3); }

constexpr int first_correction(Family family, int logit) {
  return (family * kScaleClasses + std::clamp((logit + 56) >> 3, 0, kScaleClasses - 1)) * kCorrectedDecisions;
}

// A magnitude whose mean is about 2^(logit / 8). `corrections` are those of its family and scale.
template <class Bits>
uint32_t code_magnitude(Bits& bits, int logit, const int8_t* corrections, uint32_t value) {
  const int shift = raw_bits_of(logit);
  const uint32_t wanted = value >> shift;
  uint32_t run = 0;
  while (run < kUnaryLimit &&
         bits.bit(chance_of(logit - 8 * shift + corrections[std::min<uint32_t>(run, kCorrectedDecisions - 1)]),
                  wanted > run)) {
    ++run;
  }
  if (run == kUnaryLimit) {
    const uint32_t excess = wanted - kUnaryLimit + 1;
    int width = 0;
    while (width < 18 && bits.raw(1, (excess >> (width + 1)) != 0 ? 1 : 0) != 0) ++width;
    run += (1U << width) - 1 + bits.raw(width, excess & ((1U << width) - 1));
  }
  return shift == 0 ? run : (run << shift) | bits.raw(shift, value & ((1U << shift) - 1));
}

template <class Bits>
int32_t code_sign(Bits& bits, uint32_t magnitude, int32_t value) {
  const auto positive = static_cast<int32_t>(magnitude);
  return magnitude != 0 && bits.raw(1, value < 0 ? 1 : 0) != 0 ? -positive : positive;
}

// Trellis-coded quantisation with Ungerboeck's 8-state code. In an even state a level is 0, 2, 4, ... and in an odd
// state 0, 1, 3, ..., with a sign. The index of a level is coded, and its parity picks the next state.
inline constexpr int kTrellisStates = 8;
constexpr int next_trellis_state(int state, uint32_t index) {
  return (state >> 1) ^ ((state & 1) * 5) ^ static_cast<int>((index & 1) * 2);
}
constexpr uint32_t level_of_index(int state, uint32_t index) { return index == 0 ? 0 : 2 * index - (state & 1); }
inline constexpr uint32_t kMaxIndex = 16000;

template <size_t N>
struct Context {
  std::array<int, N> weights;
  int phone_weight = kNoPhoneWeight;
};
template <class... Index>
constexpr Context<sizeof...(Index)> context(Index... index) {
  return {{index...}};
}
template <class... Index>
constexpr Context<sizeof...(Index)> phone_context(int phone_weight, Index... index) {
  return {{index...}, phone_weight};
}

// Codes symbols through `Bits`, which may also have observe() to train on them and spend_on() to account for them.
template <class Bits>
struct SymbolCoder {
  Bits bits;
  const EntropyModel* model = nullptr;
  int phone = 0;
  std::array<int8_t, kPhoneWeights> phone_weights{};

  template <size_t N>
  [[nodiscard]] int logit(const Context<N>& where) const {
    int sum = where.phone_weight == kNoPhoneWeight ? 0 : phone_weights[where.phone_weight];
    for (const int index : where.weights) sum += model->weights[index];
    return sum;
  }

  template <size_t N>
  bool flag(const Context<N>& where, bool value) {
    observe(where, kFlagFamily, value ? 1 : 0);
    return bits.bit(chance_of(logit(where)), value);
  }

  template <size_t N>
  uint32_t magnitude(const Context<N>& where, uint32_t value, Family family = kSideFamily) {
    observe(where, family, value);
    const int scale = clamp_logit(logit(where));
    return code_magnitude(bits, scale, &model->corrections[first_correction(family, scale)], value);
  }

  template <size_t N>
  int32_t integer(const Context<N>& where, int32_t value) {
    return code_sign(bits, magnitude(where, std::abs(value)), value);
  }

  // One level of a trellis-coded run, which moves `state` on.
  template <size_t N>
  int32_t level(const Context<N>& where, Family even_family, int& state, int32_t value) {
    const auto family = static_cast<Family>(even_family + (state & 1));
    const uint32_t index = std::min(magnitude(where, (std::abs(value) + 1) / 2, family), kMaxIndex);
    const uint32_t size = level_of_index(state, index);
    state = next_trellis_state(state, index);
    return code_sign(bits, size, value);
  }

  void spend_on([[maybe_unused]] Part part) {
    if constexpr (requires { bits.spend_on(part); }) bits.spend_on(part);
  }

 private:
  template <size_t N>
  void observe([[maybe_unused]] const Context<N>& where, [[maybe_unused]] Family family,
               [[maybe_unused]] uint32_t value) {
    if constexpr (requires { bits.observe(std::span<const int>(), 0, 0, family, value); }) {
      bits.observe(where.weights, phone, where.phone_weight, family, value);
    }
  }
};

}  // namespace voxpack
