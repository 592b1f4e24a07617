#include "codec/parameters/piece.h"

#include "codec/dispatch.h"

namespace voxpack {
namespace {

// The terms are summed in 1/64 of a value, which no set of amplitudes can overflow.
constexpr int kSumBits = 6;
constexpr int kSumShift = kCosineBits - kSumBits;

// The angle that the first cosine reaches at frame t, in 2^-16 of a step of the cosine table.
uint32_t angle_at(int t, int frames) { return (2 * t + 1) * ((uint32_t{kCosineSteps / 4} << 16) / frames); }

int32_t term_at(const Piece::Term& term, uint32_t angle) {
  const uint32_t index = (term.order * angle + 32768) >> 16;
  return (term.amplitude * kCosine[index % kCosineSteps]) >> kSumShift;
}

int32_t predicted(const Piece& piece, int stream, int t, int frames) {
  return (piece.fast_lead[stream] * kFastFade[t] + piece.slow_lead[stream] * kSlowFade[t] +
          piece.trail[stream] * kFastFade[frames - 1 - t]) >>
         kSumShift;
}

int16_t finished(const Piece& piece, int stream, int32_t sum) {
  return saturate16(piece.mean[stream] + ((sum + (1 << (kSumBits - 1))) >> kSumBits));
}

// One of the streams before kFirstShape, at frame t of its span.
int16_t stream_at(const Piece& piece, int stream, int t) {
  const int frames = piece.layout.span_of(stream);
  if (frames == 0) return piece.mean[stream];
  const uint32_t angle = angle_at(t, frames);
  int32_t sum = predicted(piece, stream, t, frames);
  for (int i = piece.first_term[stream]; i < piece.first_term[stream + 1]; ++i) sum += term_at(piece.terms[i], angle);
  return finished(piece, stream, sum);
}

int voiced_time(const PieceLayout& layout, int t) {
  return std::max(std::min(t, layout.voiced_end - 1) - layout.voiced_first, 0);
}

}  // namespace

PieceGaps piece_gaps(const Model& model, const PiecePlace& place, const PieceLayout& layout, const PhoneRow& row,
                     const PhoneRow& next_row, const PieceChain& chain) {
  PieceGaps gaps;
  const bool meets_next = place.next_phone != kNoPhone && layout.frames == place.frames_left;
  for (int stream = 0; stream < model.streams; ++stream) {
    gaps.mean[stream] = saturate16(model.centres[stream] * kValueUnit + row.means[stream] * (kValueUnit / 2));
    if (link_of(chain, place, layout, stream) != kUnlinked) {
      gaps.lead[stream] = saturate16(chain.last[stream] - gaps.mean[stream]);
    }
    if (meets_next) gaps.trail[stream] = saturate16((next_row.means[stream] - row.means[stream]) * (kValueUnit / 2));
  }
  return gaps;
}

// The basis is orthonormal over the frames: a coefficient c gives an amplitude of c sqrt(2 / n), or c sqrt(1 / n).
uint32_t level_amplitude(const Model& model, int stream, int step, int k, int frames) {
  const int eighths = model.steps[stream] + 4 * step;
  return fixed_exp2(std::min(eighths * 512 + (k > 0 ? 2048 : 0) - fixed_log2(frames) / 2 + 8 * 4096, 23 * 4096));
}

void build_piece(const Model& model, const PiecePlace& place, const PieceGaps& gaps, const PieceChain& chain,
                 const CodedPiece& coded, Piece& piece) {
  const PieceLayout& layout = piece.layout = coded.layout;
  piece.first_frame = place.first_frame;
  piece.start_turns = coded.alignment == kNotAligned
                          ? chain.turns
                          : static_cast<uint32_t>(coded.alignment) << (kTurnBits - kAlignmentBits);
  piece.mean = gaps.mean;
  piece.fast_lead = piece.slow_lead = piece.trail = {};
  const int16_t* level = coded.levels.data();
  int terms = 0;
  for (int stream = 0; stream < model.streams; ++stream) {
    const Link link = link_of(chain, place, layout, stream);
    piece.fast_lead[stream] = saturate16((gaps.lead[stream] * model.fast_leads[link][stream]) >> 6);
    piece.slow_lead[stream] = saturate16((gaps.lead[stream] * model.slow_leads[link][stream]) >> 6);
    piece.trail[stream] = saturate16((gaps.trail[stream] * model.trails[stream]) >> 6);
    const int frames = layout.span_of(stream);
    if (frames == 0 && link != kUnlinked) piece.mean[stream] = chain.last[stream];
    const int count = coefficient_count(model, stream, frames);
    for (int k = 0; k < count; ++k, ++level) {
      if (*level == 0) continue;

      const int64_t amplitude = (int64_t{*level} * level_amplitude(model, stream, coded.step, k, frames) + 128) >> 8;
      piece.terms[terms++] = {static_cast<uint8_t>(stream), static_cast<uint8_t>(k),
                              saturate16(static_cast<int32_t>(amplitude))};
    }
    if (stream < kFirstShape) piece.first_term[stream + 1] = terms;
  }
  piece.first_term.back() = terms;
  for (int t = 0; t < layout.frames; ++t) {
    piece.pitch[t] = std::clamp<int16_t>(stream_at(piece, kPitch, voiced_time(layout, t)), kLowestPitch, kHighestPitch);
    piece.gain[t] = stream_at(piece, kGain, t);
  }
}

void evaluate_piece(const Piece& piece, int t, StreamValues& values) {
  vectorised([&] {
    const int frames = piece.layout.frames;
    std::array<int32_t, kMaxStreams> sums;
    for (int stream = 0; stream < kMaxStreams; ++stream) sums[stream] = predicted(piece, stream, t, frames);
    const uint32_t angle = angle_at(t, frames);
    for (int i = piece.first_term[kFirstShape]; i < piece.first_term.back(); ++i) {
      sums[piece.terms[i].stream] += term_at(piece.terms[i], angle);
    }
    for (int stream = 0; stream < kMaxStreams; ++stream) values[stream] = finished(piece, stream, sums[stream]);
    values[kPitch] = piece.pitch[t];
    values[kCutoff] = stream_at(piece, kCutoff, voiced_time(piece.layout, t));
    values[kNoise] = stream_at(piece, kNoise, voiced_time(piece.layout, t));
    values[kGain] = piece.gain[t];
  });
}

StreamValues loud_mean(const Piece& piece) {
  constexpr int kStride = 3;  // the envelope moves slowly, so every third frame is enough
  const int frames = piece.layout.frames;
  const int first = (frames - 1) % kStride / 2;
  int32_t loudest = INT16_MIN;
  for (int t = first; t < frames; t += kStride) loudest = std::max<int32_t>(loudest, piece.gain[t]);
  std::array<int32_t, kMaxStreams> sums{};
  StreamValues values;
  int32_t total = 0;
  for (int t = first; t < frames; t += kStride) {
    // 1/256 dB is 8/3 of 1/4096 octave.
    const auto weight = static_cast<int16_t>(fixed_exp2(8 * 4096 + (piece.gain[t] - loudest) * 8 / 3));
    evaluate_piece(piece, t, values);
    for (int stream = 0; stream < kMaxStreams; ++stream) sums[stream] += weight * values[stream];
    total += weight;
  }
  for (int stream = 0; stream < kMaxStreams; ++stream) values[stream] = static_cast<int16_t>(sums[stream] / total);
  return values;
}

uint32_t turns_per_frame(int pitch, int rate_hz) {
  const auto frame_seconds = static_cast<uint32_t>((uint32_t{1} << 24) * uint32_t(frame_samples(rate_hz)) / rate_hz);
  return static_cast<uint32_t>((uint64_t{fixed_exp2(pitch + 16 * 4096)} * kPitchOriginHz * frame_seconds) >> 16);
}

void advance_chain(const Model& model, const Piece& piece, int step_offset, PieceChain& chain) {
  const PieceLayout& layout = piece.layout;
  evaluate_piece(piece, layout.frames - 1, chain.last);
  chain.started = true;
  chain.had_voicing = chain.had_voicing || layout.voiced();
  chain.ended_voiced = layout.voiced_end == layout.frames;
  chain.step_offset = step_offset;
  chain.turns = piece.start_turns;
  for (int t = 0; t < layout.frames; ++t) chain.turns += turns_per_frame(piece.pitch[t], model.rate_hz);
}

}  // namespace voxpack
