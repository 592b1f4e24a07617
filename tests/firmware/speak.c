/* Speaks a sentence from a voice in flash. */
#include <voxpack/voxpack.h>

#include "board.h"

enum { kBlockSamples = 128 };

extern const uint8_t voice_start[], voice_end[];
extern const voxpack_span sentence_spans[];
extern const size_t sentence_span_count;

static void require(voxpack_status status) {
  if (status != VOXPACK_OK) board_fail(voxpack_status_name(status));
}

/* Plays until the decoder wants another span, or the sentence is over. */
static void play_queue(voxpack_decoder* decoder) {
  static int16_t block[kBlockSamples];
  size_t count = kBlockSamples;
  while (count == kBlockSamples) {
    require(voxpack_pull_int16(decoder, block, kBlockSamples, &count));
    board_play(block, count);
  }
}

void speak(void) {
  voxpack_database* voice;
  const size_t database_size = voxpack_database_size();
  require(voxpack_open_memory(voice_start, (uintptr_t)voice_end - (uintptr_t)voice_start, 0,
                              board_reserve(database_size), database_size, &voice));

  voxpack_decoder* decoder;
  const size_t decoder_size = voxpack_decoder_size(voxpack_sample_rate(voice));
  require(voxpack_decoder_init(voice, board_reserve(decoder_size), decoder_size, &decoder));

  board_start_audio(voxpack_sample_rate(voice));
  for (size_t i = 0; i < sentence_span_count; ++i) {
    require(voxpack_queue(decoder, &sentence_spans[i]));
    play_queue(decoder);
  }
  voxpack_finish(decoder);
  play_queue(decoder);
}
