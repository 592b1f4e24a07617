#include "analysis/rate/voice_training.h"
#include "codec/tune.h"

#include <cmath>
#include <numeric>

#include "analysis/refinement/block_choice.h"
#include "analysis/training/coding_tables.h"
#include "analysis/training/label_tables.h"

namespace voxpack {
namespace {

constexpr double kShapeSeconds = 900;  // enough for the means of rare phones
constexpr size_t kShapeBatch = 16;

double seconds_of(const Section& section, int rate_hz) {
  return static_cast<double>(section.frames()) * frame_samples(rate_hz) / rate_hz;
}

// Tables are never trained for less. So all budgets under it give the same tables, and the same smallest file.
double least_group_bytes(const VoiceSource& source) {
  constexpr double kBytesPerSecond = 25;
  constexpr double kBytesPerUnit = 3;
  constexpr double kBytesPerSection = 8;
  double bytes = kBytesPerSecond * source.seconds();
  for (const Section& section : source.sections)
    bytes += kBytesPerSection + kBytesPerUnit * static_cast<double>(section.units.size());
  return bytes;
}

// The file without its groups, before its model is trained.
size_t likely_fixed_bytes(const VoiceSource& source, VoiceTables tables) {
  constexpr size_t kModelBytes = 1200;
  tables.model.bandwidth_hz = kMinRateHz / 2;
  tables.model.streams = kFirstShape;
  return write_database(tables, source.recordings, source.extensions).size() + kModelBytes;
}

// The level of the louder sections, so that silent ones do not count.
float voice_level_db(std::span<const TrialSection> trials) {
  std::vector<float> levels;
  for (const TrialSection& trial : trials) levels.push_back(speech_level_db(trial.loaded.analysis));
  std::ranges::sort(levels);
  std::erase_if(levels, [top = levels.back()](float level) { return level < top - 40; });
  return levels[levels.size() / 2];
}

ShapeSums sum_voice_shapes(const VoiceSource& source, const TrainedVoice& voice) {
  const std::vector<size_t> sample = sample_sections(source, kShapeSeconds);
  ShapeSums total;
  for (size_t first = 0; first < sample.size(); first += kShapeBatch) {
    std::vector<ShapeSums> sums(std::min(kShapeBatch, sample.size() - first));
    source.for_each(sums.size(), [&](size_t i) {
      const size_t index = sample[first + i];
      const Targets targets = make_targets(source.load(index).analysis, voice.tables.model.grid_points, voice.level_db);
      sums[i] = sum_shapes(voice.tables, source.sections[index], targets);
    });
    for (const ShapeSums& part : sums) total.add(part);
  }
  return total;
}

void suit_tables(const Projection& projection, TrainedVoice& voice) {
  const Allocation allocation = allocate(voice.plan, voice.coarseness);
  set_steps(projection, allocation.lambda, voice.tables.model);
  if (voice.plan.has_refinement) shape_refinement_noise(allocation, voice.level_db, voice.tables.model);
}

size_t code_trials(const VoiceSource& source, const TrainedVoice& voice, bool thorough,
                   std::span<TrialSection> trials) {
  const CodingSettings settings(voice.tables, voice.level_db, voice.plan.group_frames, thorough);
  std::vector<size_t> bytes(trials.size());
  source.for_each(trials.size(), [&](size_t i) {
    TrialSection& trial = trials[i];
    trial.record = {};
    bytes[i] = packed_bytes(code_section(settings, allocate(voice.plan, voice.coarseness), *trial.section, trial.loaded,
                                         trial.targets, &trial.record),
                            voice.plan.has_refinement);
  });
  return std::reduce(bytes.begin(), bytes.end());
}

}  // namespace

// A stride near the golden section of the count, and prime to it.
std::vector<size_t> spread_order(size_t count) {
  auto stride = static_cast<size_t>(0.618034 * static_cast<double>(count));
  while (std::gcd(stride, count) > 1) ++stride;
  std::vector<size_t> order(count);
  for (size_t i = 0; i < count; ++i) order[i] = i * stride % count;
  return order;
}

std::vector<size_t> sample_sections(const VoiceSource& source, double seconds) {
  std::vector<size_t> order = spread_order(source.sections.size());
  size_t count = 0;
  for (; count < order.size() && seconds > 0; ++count)
    seconds -= seconds_of(source.sections[order[count]], source.rate_hz);
  order.resize(count);
  return order;
}

double group_bytes(const Budget& budget, size_t fixed_bytes) {
  const bool tables_on_top = budget.may_overrun && 2 * fixed_bytes > budget.bytes;
  return static_cast<double>(budget.bytes) - static_cast<double>(tables_on_top ? 0 : fixed_bytes);
}

size_t packed_bytes(std::span<const PackedGroup> groups, bool has_refinement) {
  size_t half_bytes = 0;
  for (const PackedGroup& group : groups)
    half_bytes += 2 * (group.base.size() + group.refinement.size()) + (has_refinement ? 8 : 6);
  return half_bytes / 2 - 2;
}

TrainedVoice train_voice(const VoiceSource& source, const Budget& budget, const std::function<void(double)>& progress) {
  const double seconds = source.seconds();
  TrainedVoice voice;
  VoiceTables& tables = voice.tables;
  tables.phone_names = source.phone_names;
  Model& model = tables.model;
  model.rate_hz = source.rate_hz;
  train_label_tables(source.sections, tables);
  const double planned_bytes = group_bytes(budget, likely_fixed_bytes(source, tables));
  voice.starved = planned_bytes < least_group_bytes(source);
  voice.plan = plan_rate(8 * std::max(planned_bytes, least_group_bytes(source)) / seconds, source.rate_hz);
  voice.coarseness = std::clamp(voice.plan.first_coarseness, kFinest, kCoarsest);
  if (TUNE(FIXC, 99) != 99) {
    voice.coarseness = TUNE(FIXC, 99);
    voice.plan = plan_rate(8 * budget.bytes / seconds, source.rate_hz);
  }
  model.bandwidth_hz = voice.plan.bandwidth_hz;
  model.grid_points = grid_points_for(model.bandwidth_hz);
  model.streams = voice.plan.streams;
  model.has_refinement = voice.plan.has_refinement;

  // More speech gives better tables, but the trials must stay a small part of the work.
  const std::vector<size_t> sample = sample_sections(source, TUNE(TRIALS, 0) > 0 ? TUNE(TRIALS, 0)
                                                             : budget.thorough   ? 400
                                                                               : std::clamp(seconds / 10, 60.0, 240.0));
  std::vector<TrialSection> trials(sample.size());
  source.for_each(trials.size(), [&](size_t i) {
    trials[i] = {&source.sections[sample[i]], source.load(sample[i]), {}, {}};
  });
  voice.level_db = voice_level_db(trials);
  source.for_each(trials.size(), [&](size_t i) {
    trials[i].targets = make_targets(trials[i].loaded.analysis, model.grid_points, voice.level_db);
  });
  const Projection projection = train_shape_tables(sum_voice_shapes(source, voice), tables);
  guess_coding_tables(tables);

  const int rounds = TUNE(ROUNDS, 6);
  for (int round = 0; round < rounds; ++round) {
    // The first rounds only have to come near, so they take part of the sample.
    const auto used = std::span(trials).first(round < rounds - TUNE(FULL, 3) ? (trials.size() + 2) / 3 : trials.size());
    double used_s = 0;
    for (const TrialSection& trial : used) used_s += seconds_of(*trial.section, source.rate_hz);
    const double scale = std::max(seconds / used_s, 1.0);
    if (round < rounds - 1) suit_tables(projection, voice);
    const auto bytes = static_cast<double>(code_trials(source, voice, budget.thorough, used));
    improve_coding_tables(used, projection, scale, tables);
    if (round == rounds - TUNE(FULL, 3)) prune_orders(used, model);
    voice.fixed_bytes = write_database(tables, source.recordings, source.extensions).size();
    const double wanted =
        std::max(voice.starved ? 0 : group_bytes(budget, voice.fixed_bytes), least_group_bytes(source));
    // The first round's guessed tables waste bits, so its size says little.
    const double move = round == 0 ? 0 : std::log(wanted / (bytes * scale)) / kLogRatePerCoarseness;
    if (TUNE(VERBOSE, 0) > 0)
      fprintf(stderr, "round %d c %.2f rate %.0f fixed %zu streams %d\n", round, voice.coarseness, 8 * bytes / used_s,
              voice.fixed_bytes, model.streams);
    if (TUNE(FIXC, 99) == 99)
      voice.coarseness = std::clamp(voice.coarseness + std::clamp(move, -10.0, 10.0), kFinest, kCoarsest);
    progress(1.0 / rounds);
  }
  return voice;
}

}  // namespace voxpack
