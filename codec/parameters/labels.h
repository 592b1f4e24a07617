// The labels at the head of a group: the phone and the start of each unit that starts in it.
#pragma once

#include <array>

#include "codec/parameters/model.h"

namespace voxpack {

inline constexpr int kNoPhone = -1;

// Where a group lies in its recording.
struct GroupPlace {
  int32_t first_frame = 0;
  int32_t end_frame = 0;
  int32_t recording_frames = 0;
};

struct GroupLabels {
  int carried_phone = kNoPhone;  // of a unit that started in an earlier group and goes on here
  int count = 0;
  std::array<uint16_t, kMaxGroupUnits> phones{};
  std::array<int32_t, kMaxGroupUnits> start_ticks{};
};

// `Rows` has count() and row(phone). Selecting a phone makes its weights count.
template <class Coder>
void select_phone(Coder& coder, int phone, const PhoneRow& row) {
  coder.phone = phone;
  coder.phone_weights = row.weights;
}

// A phone is one of the likely successors of the one before, or else is given by its number, which is its rank.
template <class Coder>
int code_phone(Coder& coder, const PhoneRow* before, int phone_count, int phone) {
  for (int i = 0; before != nullptr && i < kSuccessors; ++i) {
    const int likely = before->successors[i];
    if (i > 0 && likely == before->successors[i - 1]) break;
    if (coder.flag(phone_context(kSuccessorWeight, weights::kSuccessor(i)), phone == likely)) {
      return std::min(likely, phone_count - 1);
    }
  }
  const uint32_t rank = coder.magnitude(context(weights::kPhoneRank(before != nullptr ? 1 : 0)), phone);
  return static_cast<int>(std::min<uint32_t>(rank, phone_count - 1));
}

// False if the labels do not fit their group.
template <class Coder, class Rows>
[[gnu::cold, gnu::noinline]] bool code_labels(Coder& coder, const Model& model, Rows& rows, const GroupPlace& place,
                                              GroupLabels& labels) {
  coder.spend_on(Part::kLabels);
  const uint32_t count = coder.magnitude(context(weights::kUnitCount(0)), labels.count);
  if (count > kMaxGroupUnits) return false;
  labels.count = static_cast<int>(count);
  const bool opens_recording = place.first_frame == 0;
  const bool carries =
      !opens_recording && (count == 0 || coder.flag(context(weights::kCarriesUnit(0)), labels.carried_phone >= 0));
  labels.carried_phone = carries ? code_phone(coder, nullptr, rows.count(), labels.carried_phone) : kNoPhone;

  // A start is a cell of the label grid and a phase within it, which seldom changes.
  const int grid = model.label_grid_ticks;
  const int64_t earliest_sample = int64_t{std::max<int32_t>(place.first_frame - 1, 0)} * frame_samples(model.rate_hz);
  int64_t cell = earliest_sample * kTicksPerSecond / model.rate_hz / grid;
  int phase = model.label_phase_ticks;
  PhoneRow before;
  for (int i = 0; i < labels.count; ++i) {
    int64_t tick = 0;
    if (i > 0 || !opens_recording) {
      const auto cells = static_cast<int32_t>(labels.start_ticks[i] / grid - cell);
      cell += i == 0 ? coder.integer(context(weights::kDuration(carries ? 1 : 2)), cells)
                     : before.usual_cells + coder.integer(phone_context(kDurationWeight, weights::kDuration(0)),
                                                          cells - before.usual_cells);
      const int wanted_phase = labels.start_ticks[i] % grid;
      if (coder.flag(context(weights::kOffGrid(i == 0 ? 1 : 0)), wanted_phase != phase)) {
        phase = static_cast<int>(coder.bits.raw(octave_class(grid - 1, 9), wanted_phase));
      }
      tick = cell * grid + phase;
    }
    if (tick < (i > 0 ? labels.start_ticks[i - 1] : 0) || tick > kMaxRecordingSeconds * kTicksPerSecond) return false;
    const int32_t frame = frame_of_tick(tick, model.rate_hz, place.recording_frames);
    if (frame < place.first_frame || frame >= place.end_frame) return false;
    if (i == 0 && carries == (frame == place.first_frame)) return false;
    labels.start_ticks[i] = static_cast<int32_t>(tick);
    labels.phones[i] = code_phone(coder, i > 0 ? &before : nullptr, rows.count(), labels.phones[i]);
    before = rows.row(labels.phones[i]);
    select_phone(coder, labels.phones[i], before);
  }
  return carries || count > 0;
}

// What the labels say of the piece that starts at some frame.
struct PiecePlace {
  int32_t first_frame = 0;
  int frames_left = 0;  // in its unit and its group
  bool starts_unit = false;
  int phone = 0;
  int next_phone = kNoPhone;  // known if it starts in this group
};

inline PiecePlace place_piece(const GroupLabels& labels, const GroupPlace& group, int rate_hz, int32_t frame) {
  PiecePlace place{frame, static_cast<int>(group.end_frame - frame), false, labels.carried_phone, kNoPhone};
  for (int i = 0; i < labels.count; ++i) {
    const int32_t start = frame_of_tick(labels.start_ticks[i], rate_hz, group.recording_frames);
    if (start > frame) {
      place.frames_left = start - frame;
      place.next_phone = labels.phones[i];
      break;
    }
    place.phone = labels.phones[i];
    place.starts_unit = start == frame;
  }
  return place;
}

}  // namespace voxpack
