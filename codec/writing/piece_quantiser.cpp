#include "codec/writing/piece_quantiser.h"
#include "codec/tune.h"

#include <Eigen/Cholesky>
#include <limits>

namespace voxpack {
namespace {

// A path's non-zero levels, latest first. Paths share their older nodes.
struct LevelNode {
  int parent;
  int slot;
  float level;
};

struct LevelPath {
  float cost = std::numeric_limits<float>::infinity();
  int node = -1;
  LevelHistory history;
};

struct LevelChoice {
  float cost = std::numeric_limits<float>::infinity();
  int from = 0;
  int level = 0;
};

// The curvature, in bits, of a Gaussian as wide as the slot's levels are expected to be.
float prior_curvature(const EntropyModel& entropy, const Slot& slot) {
  const int kind = stream_kind(slot.stream);
  const int usual =
      entropy.weights[weights::kByNeighbours(kind * 6 + 1, 1)] + entropy.weights[weights::kByActivity(kind, 6)];
  const float mean = std::exp2(static_cast<float>(clamp_logit(slot.logit + usual)) / 8);
  return TUNE(PRIOR, 0.7) / (8 * mean * mean + 2 * mean + 0.05F);
}

}  // namespace

std::vector<Slot> list_slots(const Model& model, const PiecePlace& place, const PhoneRow& row, const PieceChain& chain,
                             const CodedPiece& piece) {
  std::vector<Slot> slots;
  for (int stream = 0; stream < model.streams; ++stream) {
    const Link link = link_of(chain, place, piece.layout, stream);
    const int frames = piece.layout.span_of(stream);
    for (int k = 0; k < coefficient_count(model, stream, frames); ++k) {
      const int j = half_cycles(model, stream, link, k);
      int logit = row.weights[stream_kind(stream)];
      for (const int index : fixed_weights(piece.layout, piece.step, stream, link, k, j)) {
        logit += model.entropy.weights[index];
      }
      const float amplitude =
          static_cast<float>(level_amplitude(model, stream, piece.step, j, frames)) / (256 * kValueUnit);
      slots.push_back({stream, k, j, amplitude, logit});
    }
  }
  return slots;
}

float quantise_piece(const EntropyModel& entropy, const MagnitudeCosts& costs, std::span<const Slot> slots,
                     const Quadratic& distortion, std::span<int16_t> levels) {
  // In reverse order, so that column r of the factor involves only slots coded no later than its own.
  const auto size = static_cast<int>(slots.size());
  const auto reversed = [size](int slot) { return size - 1 - slot; };
  Eigen::MatrixXf factor = Eigen::Map<const Eigen::MatrixXf>(distortion.curvature.data(), size, size).reverse();
  Eigen::VectorXf priors(size);
  for (int i = 0; i < size; ++i) {
    float& diagonal = factor(reversed(i), reversed(i));
    priors[i] = prior_curvature(entropy, slots[i]) + 1e-4F * diagonal;  // the second term outweighs rounding errors
    diagonal += priors[i];
  }
  std::ranges::fill(levels, 0);
  const Eigen::LLT<Eigen::Ref<Eigen::MatrixXf>> cholesky(factor);
  if (cholesky.info() != Eigen::Success) return 0;
  const Eigen::VectorXf targets =
      cholesky.matrixL().solve(Eigen::Map<const Eigen::VectorXf>(distortion.pull.data(), size).reverse());

  std::vector<LevelNode> nodes;
  std::array<LevelPath, kTrellisStates> paths;
  paths[0].cost = -targets.squaredNorm();
  for (int i = 0; i < size; ++i) {
    const Slot& slot = slots[i];
    const float* column = &factor(0, reversed(i));
    const float own = column[reversed(i)];
    const float curvature = std::max(own * own - priors[i], 1e-6F);
    const float most = std::min<float>(kMaxIndex, 120 / slot.amplitude);
    std::array<LevelChoice, kTrellisStates> choices;
    for (int state = 0; state < kTrellisStates; ++state) {
      const LevelPath& path = paths[state];
      if (std::isinf(path.cost)) continue;
      float target = targets[reversed(i)];
      for (int node = path.node; node >= 0; node = nodes[node].parent) {
        target -= column[reversed(nodes[node].slot)] * nodes[node].level;
      }
      const auto moving = path.history.weights_for(slot.stream, slot.k);
      const int logit = slot.logit + entropy.weights[moving[0]] + entropy.weights[moving[1]];
      const int family = kEvenBase + (state & 1);
      const auto consider = [&](uint32_t index) {
        const auto level = static_cast<float>(level_of_index(state, index));
        const float error = own * level - std::abs(target);
        const float cost = path.cost + error * error - priors[i] * level * level + costs.bits(family, logit, index);
        LevelChoice& best = choices[next_trellis_state(state, index)];
        if (cost < best.cost) best = {cost, state, static_cast<int>(target < 0 ? -level : level)};
      };
      // The best real level, given the bits that each further level costs.
      const float bits_per_level = 0.125F * (costs.bits(family, logit, 5) - costs.bits(family, logit, 1));
      const float wanted = std::clamp((own * std::abs(target) - 0.5F * bits_per_level) / curvature, 0.0F, most);
      const auto below = static_cast<uint32_t>(0.5F * (wanted + static_cast<float>(state & 1)));
      consider(below);
      consider(below + 1);
      if (below > 0) consider(0);
    }
    const auto before = paths;
    for (int state = 0; state < kTrellisStates; ++state) {
      const LevelChoice& choice = choices[state];
      LevelPath& path = paths[state] = before[choice.from];
      path.cost = choice.cost;
      path.history.add(slot.k, std::abs(choice.level));
      if (choice.level == 0) continue;
      nodes.push_back({path.node, i, static_cast<float>(choice.level)});
      path.node = static_cast<int>(nodes.size()) - 1;
    }
  }
  const LevelPath& best = *std::ranges::min_element(paths, {}, &LevelPath::cost);
  for (int node = best.node; node >= 0; node = nodes[node].parent) {
    levels[nodes[node].slot] = static_cast<int16_t>(nodes[node].level);
  }
  return best.cost;
}

}  // namespace voxpack
