#include "codec/writing/piece_quantiser.h"

#include <Eigen/Cholesky>
#include <limits>

namespace voxpack {
namespace {

using SlotMatrix = Eigen::Map<const Eigen::MatrixXf>;  // only its upper triangle is set
using SlotVector = Eigen::Map<const Eigen::VectorXf>;

// The curvature, in bits, of a Gaussian as wide as the slot's levels are expected to be.
float prior_curvature(const Slot& slot) {
  const float mean = std::exp2(static_cast<float>(slot.usual_logit) / 8);
  return 0.7F / (8 * mean * mean + 2 * mean + 0.05F);
}

// The slots that could repay a level, judged at a rough solution by Gauss-Seidel sweeps. Most cannot, and leaving them
// out saves nearly all of the factorisation.
std::vector<int> live_slots(const MagnitudeCosts& costs, std::span<const Slot> slots, const SlotMatrix& curvature,
                            const SlotVector& pull, const Eigen::VectorXf& priors) {
  constexpr int kRoughSweeps = 3;
  constexpr int kAlwaysLiveLogit = -16;  // likelier slots stay, to take up the others' errors
  constexpr float kLeastWorth = 0.35F;   // of a level's price; the trellis and the coupling may make up the rest
  const auto size = static_cast<int>(slots.size());
  Eigen::VectorXf solution = Eigen::VectorXf::Zero(size);
  Eigen::VectorXf from_later = Eigen::VectorXf::Zero(size);
  std::vector<int> live;
  for (int sweep = 0; sweep < kRoughSweeps; ++sweep) {
    for (int i = 0; i < size; ++i) {
      const auto column = curvature.col(i).head(i);
      const float own_pull = pull[i] - from_later[i] - column.dot(solution.head(i));
      const float change = own_pull / (curvature(i, i) + priors[i]) - solution[i];
      solution[i] += change;
      if (sweep < kRoughSweeps - 1) {
        from_later.head(i) += change * column;
        continue;
      }
      const int logit = slots[i].usual_logit;
      const float price = costs.bits(kOddBase, logit, 1) - costs.bits(kOddBase, logit, 0);
      if (logit > kAlwaysLiveLogit || own_pull * own_pull > kLeastWorth * price * curvature(i, i)) live.push_back(i);
    }
  }
  return live;
}

// The best path into each state. A slot's place is its row and column in the factor.
class LevelTrellis {
 public:
  LevelTrellis(const EntropyModel& entropy, const MagnitudeCosts& costs, float first_cost)
      : entropy_(entropy), costs_(costs) {
    for (int state = 0; state < kTrellisStates; ++state) paths_[state].history.state = state;
    paths_[0].cost = first_cost;
  }

  // A zero moves each path to a state of its own.
  void add_zero(const Slot& slot) {
    for (Path& path : paths_) {
      int& state = path.history.state;
      path.cost += costs_.bits(kEvenBase + (state & 1), logit_of(path, slot), 0);
      path.history.add(slot.k, 0);
      state = next_trellis_state(state, 0);
    }
  }

  void add_choice(const Slot& slot, int place, const float* column, float first_target, float prior) {
    const float own = column[place];
    const float curvature = std::max(own * own - prior, 1e-6F);
    const float most = std::min<float>(kMaxIndex, 120 / slot.amplitude);  // an amplitude has 16 bits
    std::array<Choice, kTrellisStates> choices;
    for (int from = 0; from < kTrellisStates; ++from) {
      const Path& path = paths_[from];
      if (std::isinf(path.cost)) continue;
      const int state = path.history.state;
      const float target = first_target - effect_of(path.node, place, column);
      const int logit = logit_of(path, slot);
      const int family = kEvenBase + (state & 1);
      const auto consider = [&](uint32_t index) {
        const auto level = static_cast<float>(level_of_index(state, index));
        const float error = own * level - std::abs(target);
        const float cost = path.cost + error * error - prior * level * level + costs_.bits(family, logit, index);
        Choice& best = choices[next_trellis_state(state, index)];
        if (cost < best.cost) best = {cost, from, static_cast<int>(target < 0 ? -level : level)};
      };
      // The best real level, given the bits that each further level costs.
      const float bits_per_level = 0.125F * (costs_.bits(family, logit, 5) - costs_.bits(family, logit, 1));
      const float wanted = std::clamp((own * std::abs(target) - 0.5F * bits_per_level) / curvature, 0.0F, most);
      const auto below = static_cast<uint32_t>(0.5F * (wanted + static_cast<float>(state & 1)));
      consider(below);
      consider(below + 1);
      if (below > 0) consider(0);
    }
    const auto before = paths_;
    for (int state = 0; state < kTrellisStates; ++state) {
      const Choice& choice = choices[state];
      Path& path = paths_[state] = before[choice.from];
      path.cost = choice.cost;
      path.history.state = state;
      path.history.add(slot.k, std::abs(choice.level));
      if (choice.level == 0) continue;
      nodes_.push_back({path.node, place, static_cast<float>(choice.level)});
      path.node = static_cast<int>(nodes_.size()) - 1;
    }
  }

  float finish(std::span<const int> slot_of_place, std::span<int16_t> levels) const {
    const Path& best = *std::ranges::min_element(paths_, {}, &Path::cost);
    for (int node = best.node; node >= 0; node = nodes_[node].parent) {
      levels[slot_of_place[nodes_[node].place]] = static_cast<int16_t>(nodes_[node].level);
    }
    return best.cost;
  }

 private:
  // A path's non-zero levels, latest first. Paths share their older nodes, so a node remembers its last effect.
  struct Node {
    int parent;
    int place;
    float level;
    int effect_place = -1;
    float effect = 0;
  };
  struct Path {
    float cost = std::numeric_limits<float>::infinity();
    int node = -1;
    LevelHistory history;
  };
  struct Choice {
    float cost = std::numeric_limits<float>::infinity();
    int from = 0;
    int level = 0;
  };

  [[nodiscard]] int logit_of(const Path& path, const Slot& slot) const {
    const auto moving = path.history.weights_for(stream_kind(slot.stream), slot.k);
    return slot.logit + entropy_.weights[moving[0]] + entropy_.weights[moving[1]];
  }

  float effect_of(int index, int place, const float* column) {
    if (index < 0) return 0;
    Node& node = nodes_[index];
    if (node.effect_place != place) {
      node.effect = effect_of(node.parent, place, column) + column[node.place] * node.level;
      node.effect_place = place;
    }
    return node.effect;
  }

  const EntropyModel& entropy_;
  const MagnitudeCosts& costs_;
  std::array<Path, kTrellisStates> paths_;
  std::vector<Node> nodes_;
};

}  // namespace

std::vector<Slot> list_slots(const Model& model, const PiecePlace& place, const PhoneRow& row, const PieceChain& chain,
                             const CodedPiece& piece) {
  std::vector<Slot> slots;
  for (int stream = 0; stream < model.streams; ++stream) {
    const Link link = link_of(chain, place, piece.layout, stream);
    const int frames = piece.layout.span_of(stream);
    for (int k = 0; k < coefficient_count(model, stream, frames); ++k) {
      int logit = row.weights[stream_kind(stream)];  // NOLINT(bugprone-signed-char-misuse): a number
      for (const int index : fixed_weights(piece.layout, piece.step, stream, link, k)) {
        logit += model.entropy.weights[index];
      }
      const float amplitude =
          static_cast<float>(level_amplitude(model, stream, piece.step, k, frames)) / (256 * kValueUnit);
      const int kind = stream_kind(stream);
      const int usual = model.entropy.weights[weights::kByNeighbours(kind * 6 + 1, 1)] +
                        model.entropy.weights[weights::kByActivity(kind, 6)];
      slots.push_back({stream, k, amplitude, logit, clamp_logit(logit + usual)});
    }
  }
  return slots;
}

float quantise_piece(const EntropyModel& entropy, const MagnitudeCosts& costs, std::span<const Slot> slots,
                     const Quadratic& distortion, std::span<int16_t> levels) {
  const auto size = static_cast<int>(slots.size());
  const SlotMatrix curvature(distortion.curvature.data(), size, size);
  const SlotVector pull(distortion.pull.data(), size);
  Eigen::VectorXf priors(size);
  // The second term outweighs rounding errors.
  for (int i = 0; i < size; ++i) priors[i] = prior_curvature(slots[i]) + 1e-4F * curvature(i, i);

  // In reverse order, so that a column of the factor involves only slots coded no later than its own.
  std::vector<int> live = live_slots(costs, slots, curvature, pull, priors);
  std::ranges::reverse(live);
  Eigen::MatrixXf factor = curvature(live, live);
  factor.diagonal() += priors(live);
  std::ranges::fill(levels, 0);
  const Eigen::LLT<Eigen::Ref<Eigen::MatrixXf>> cholesky(factor);
  if (cholesky.info() != Eigen::Success) return std::numeric_limits<float>::max();
  const Eigen::VectorXf targets = cholesky.matrixL().solve(pull(live));

  LevelTrellis trellis(entropy, costs, -targets.squaredNorm());
  auto place = static_cast<int>(live.size()) - 1;
  for (int i = 0; i < size; ++i) {
    if (place < 0 || live[place] != i) {
      trellis.add_zero(slots[i]);
    } else {
      trellis.add_choice(slots[i], place, &factor(0, place), targets[place], priors[i]);
      --place;
    }
  }
  return trellis.finish(live, levels);
}

}  // namespace voxpack
