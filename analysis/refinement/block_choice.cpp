#include "analysis/refinement/block_choice.h"
#include "codec/tune.h"

#include <cmath>

#include "analysis/refinement/block_transform.h"
#include "synthesis/sources/spectrum.h"

namespace voxpack {
namespace {

float noise_tilt_db(float hz) {
  return TUNE(RTILT, 26) * std::log10(1 + hz / TUNE(RCORN, 600)) -
         TUNE(RLOW, 6) * std::max(1 - hz / TUNE(RLOWHZ, 200), 0.0F) +
         20 * std::log10(1 + std::pow(hz / TUNE(RHIGH, 10000), 4.0F));
}

float slope_of(const Model& model) { return static_cast<float>(model.refinement_slope) / 64; }

// What the tilt must add at 0 Hz, less noise_tilt_db(0), for speech at some level.
float wanted_offset_db(const Model& model, const Allocation& allocation, float level_db) {
  return allocation.refinement_step_db + (1 - slope_of(model)) * (level_db - static_cast<float>(model.centres[kGain]));
}

// The noise follows the gain curve to the power of the shaping. This is how much more that is heard than noise that
// follows the curve as the ear would have it, in dB.
float shaping_loss_db(const Piece& piece, const BlockPlan& plan, int shaping) {
  float sum = 0;
  for (int t = 0; t < plan.frames; ++t) {
    const float gain_db = std::clamp(static_cast<float>(piece.gain[t] - plan.gain) / kValueUnit, -30.0F, 15.0F);
    sum += std::pow(10.0F, 0.1F * gain_db * (static_cast<float>(shaping) / kShapingCount - TUNE(RTSLOPE, 0.5)));
  }
  return 10 * std::log10(sum / static_cast<float>(plan.frames));
}

}  // namespace

void shape_refinement_noise(const Allocation& allocation, float voice_level_db, Model& model) {
  model.refinement_slope = static_cast<int>(64 * TUNE(RSLOPE, .45));
  model.refinement_fill = static_cast<int>(64 * TUNE(RFILL, .12));
  for (size_t i = 0; i < model.refinement_tilt.size(); ++i) {
    const float hz = std::min(hz_of_grid_point(static_cast<float>(i * kCurveSpacing)),
                              1.2F * static_cast<float>(model.bandwidth_hz));
    const float db = wanted_offset_db(model, allocation, voice_level_db) + noise_tilt_db(hz);
    model.refinement_tilt[i] = static_cast<int8_t>(std::lround(std::clamp(2 * db, -127.0F, 127.0F)));
  }
}

// A long overlap sharpens the harmonics, and spreads a loud sound's noise into a quiet one.
int choose_overlap(const Piece& before, const Piece& after, int frame) {
  int overlap = static_cast<int>(TUNE(OVERLAP, kOverlapCount - 1));
  for (; overlap > 1; --overlap) {
    const int reach = overlap_samples(overlap, frame) / frame;
    if (2 * reach > std::min(before.layout.frames, after.layout.frames)) continue;
    const int change = after.gain[reach - 1] - before.gain[before.layout.frames - reach];
    if (change < TUNE(ORISE, 12) * kValueUnit && -change < TUNE(OFALL, 18) * kValueUnit) break;
  }
  return overlap;
}

CodedBlock choose_block(const CodingSettings& settings, const Allocation& allocation, const BlockSource& source,
                        const BlockChain& chain) {
  const Model& model = settings.tables.model;
  const BlockPlan& plan = source.plan;
  const BlockTransform transform(source.samples, frame_samples(model.rate_hz), source.piece, plan,
                                 source.overlap_before, source.overlap_after);
  const float stored_db = 0.5F * static_cast<float>(model.refinement_tilt[0]) - noise_tilt_db(0);
  const float peak_db =
      static_cast<float>(*std::max_element(plan.envelope.begin(), plan.envelope.begin() + model.grid_points)) /
      kValueUnit;
  const float wanted_db = wanted_offset_db(model, allocation, source.level_db) - stored_db +
                          TUNE(RBLOCK, 0) * (peak_db - source.level_db - 8);

  CodedBlock best;
  float best_cost = INFINITY;
  const int kUsualShaping = TUNE(SHAPE0, 2);
  for (int shaping = 0; shaping < kShapingCount; ++shaping) {
    if (shaping != kUsualShaping && !settings.thorough) continue;
    constexpr float kStepDb = static_cast<float>(kBlockStepUnit) / kValueUnit;
    const float own_db = wanted_db - shaping_loss_db(source.piece, plan, shaping);
    CodedBlock block;
    block.header = {source.overlap_before, 0, chain.step, shaping};
    if (std::abs(own_db / kStepDb - static_cast<float>(chain.step)) > TUNE(HYST, 1.2)) {
      block.header.step = std::clamp<int>(std::lround(own_db / kStepDb), -kMaxBlockStep, kMaxBlockStep);
    }
    BlockTrade trade;
    trade.error_bits.fill(TUNE(RERR, 1.9) *
                          std::pow(10.0F, 0.1F * (static_cast<float>(block.header.step) * kStepDb - own_db)));
    for (int band = 0; band < kMaxBands; ++band) {
      const bool harmonic = plan.voiced && band * kBandGridPoints * kValueUnit < plan.cutoff;
      const float fall = std::pow(1 + static_cast<float>(kBandStartHz[band]) / 500, -TUNE(KTILT, 0));
      trade.unrefined_share[band] =
          std::min(std::exp2(-(allocation.refinement_step_db + 19) / 6), 1.0F) * (band == 0 ? TUNE(KAPPA0, 1) : fall * (harmonic ? TUNE(KAPPA, .4) : TUNE(KAPPAN, .08)));
    }
    const float cost = quantise_block(model, settings.costs, plan, chain, trade, transform.bins(shaping), block);
    if (cost >= best_cost) continue;
    best_cost = cost;
    best = std::move(block);
  }
  return best;
}

}  // namespace voxpack
