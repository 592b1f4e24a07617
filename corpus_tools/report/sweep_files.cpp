#include "corpus_tools/report/sweep_files.h"

#include "corpus_tools/audio/wav_writer.h"
#include "corpus_tools/report/clips.h"
#include "corpus_tools/report/documents.h"
#include "corpus_tools/report/page.h"
#include "corpus_tools/support/output_file.h"

namespace voxpack {

std::string write_sweep_reports(const SweepResult& sweep, const std::string& folder) {
  const std::string prefix = folder.ends_with('/') ? folder : folder + "/";
  const std::vector<Stretch> excerpts = choose_excerpts(sweep.originals);
  for (size_t i = 0; i < excerpts.size(); ++i) {
    WavWriter writer(prefix + excerpt_file(i), sweep.originals.rate_hz);
    writer.write(to_pcm16(sweep.originals.read(excerpts[i])));
    writer.commit();
  }
  write_file(prefix + "sweep.csv", sweep_csv(sweep));
  write_file(prefix + "sweep.json", sweep_json(sweep));
  std::string page_path = prefix + "index.html";
  write_file(page_path, sweep_page(sweep));
  return page_path;
}

}  // namespace voxpack
