// Writing files so that a kill, a full disk or an error never leaves a partial one under its name.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace voxpack {

// Replaces a file atomically.
void write_file(const std::string& path, std::span<const uint8_t> bytes);
void write_file(const std::string& path, std::string_view text);

// Creates a folder and its parents, unless they exist.
void make_folders(const std::string& path);

// A file that appears under its name, whole and flushed to the disk, on commit(), and otherwise not at all. Missing
// parent folders are created, a symbolic link is followed, and a device or a pipe is written directly. Construct it
// before long work to learn early that the path cannot be written.
class AtomicFile {
 public:
  explicit AtomicFile(std::string path);
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;
  ~AtomicFile();

  void write(std::span<const uint8_t> bytes);
  // Replaces bytes that were written earlier. Does nothing on a device or a pipe.
  void overwrite(size_t offset, std::span<const uint8_t> bytes);
  void commit();
  // The same without waiting for the disk, for a file that is quick to make again after a power cut.
  void commit_unflushed();

 private:
  std::string path_;       // As the user spelled it, for messages.
  std::string target_;     // With links resolved; empty when writing directly.
  std::string temporary_;  // Empty while the file has no name.
  int descriptor_ = -1;
};

}  // namespace voxpack
