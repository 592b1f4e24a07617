// voxpack decode: a voice's recordings as WAV files.
#include <iostream>
#include <numeric>
#include <set>

#include "corpus_tools/cli/command.h"
#include "corpus_tools/corpus/output_path.h"
#include "corpus_tools/corpus/wav_writer.h"
#include "corpus_tools/support/error.h"
#include "corpus_tools/support/parallel.h"
#include "corpus_tools/support/progress.h"
#include "corpus_tools/support/strings.h"
#include "corpus_tools/voice/voice_file.h"

namespace voxpack {
namespace {

struct DecodeArguments {
  std::string voice;
  std::string folder;
  std::vector<std::string> recordings;
  int jobs = 0;
};

void decode_recording(const VoiceFile& voice, uint32_t index, const StoredRecording& recording,
                      const std::string& folder) {
  WavWriter wav(safe_output_path(folder, recording.name), voice.rate_hz());
  const voxpack_span whole = voxpack_make_span(index, 0, recording.samples);
  if (recording.samples > 0) voice.play({&whole, 1}, [&](std::span<const int16_t> block) { wav.write(block); });
  wav.commit();
}

void run_decode(const DecodeArguments& call) {
  set_job_count(call.jobs);
  const VoiceFile voice(call.voice);
  std::set<uint32_t> named;
  for (const std::string& name : call.recordings) named.insert(voice.find_recording(name));
  std::vector<uint32_t> chosen(named.begin(), named.end());
  if (chosen.empty()) {
    chosen.resize(voice.recording_count());
    std::iota(chosen.begin(), chosen.end(), 0);
  }
  make_folders(call.folder);

  // A damaged recording does not stop the others, but a failed write does.
  std::vector<std::string> faults(chosen.size());
  {
    Progress progress("Decoding", static_cast<double>(chosen.size()));
    parallel_for(chosen.size(), [&](size_t i) {
      StoredRecording recording;
      try {
        recording = voice.recording(chosen[i]);
        voice.check_recording(chosen[i]);
      } catch (const Error& error) {
        faults[i] = error.what();
        return;
      }
      decode_recording(voice, chosen[i], recording, call.folder);
      progress.advance(1);
    });
  }
  std::erase(faults, "");
  for (const std::string& fault : faults) std::cerr << "voxpack: " << fault << '\n';
  std::cout << "Wrote " << count_of(static_cast<int64_t>(chosen.size() - faults.size()), "recording") << " to "
            << call.folder << '\n';
  if (!faults.empty())
    throw Error(call.voice + ": " + count_of(static_cast<int64_t>(faults.size()), "recording") +
                " could not be decoded");
}

}  // namespace

void add_decode_command(CommandLine& command_line) {
  Command command = command_line.add_command("decode", "Write a voice's recordings as 16-bit WAV files");
  auto& call = command.make_arguments<DecodeArguments>();
  command.option("VOICE", call.voice, "The .vxp file").required();
  command.option("-o,--output", call.folder, "The folder for NAME.wav").value_name("DIR").required();
  command.option("--recording", call.recordings, "Decode only this recording; may be repeated").value_name("NAME");
  command.option("--jobs", call.jobs, "Threads (default: one for each core)").value_name("N").range(1, 1024);
  command.on_run([&call] { run_decode(call); });
}

}  // namespace voxpack
