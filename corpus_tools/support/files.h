// Reading files, and writing them so that a kill, a full disk or an error never leaves a partial one under its name.
#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace voxpack {

// The whole of a file or a pipe. Refuses one that is larger than `limit_bytes`.
std::vector<uint8_t> read_file(const std::string& path, size_t limit_bytes = std::numeric_limits<size_t>::max());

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

// A file's bytes, mapped read-only. What cannot be mapped, such as a pipe, is read into memory.
class MappedFile {
 public:
  explicit MappedFile(const std::string& path);
  MappedFile(const MappedFile&) = delete;
  MappedFile& operator=(const MappedFile&) = delete;
  ~MappedFile();

  [[nodiscard]] std::span<const uint8_t> bytes() const { return bytes_; }

 private:
  void* mapping_ = nullptr;
  std::vector<uint8_t> copy_;
  std::span<const uint8_t> bytes_;
};

// An open file to be read in parts.
class InputFile {
 public:
  explicit InputFile(std::string path);
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;
  ~InputFile();

  [[nodiscard]] int descriptor() const { return descriptor_; }
  [[nodiscard]] int64_t size() const { return size_; }  // 0 for a pipe.
  // Up to `count` bytes; fewer at the end of the file.
  [[nodiscard]] std::string read_at(int64_t offset, size_t count) const;
  [[nodiscard]] std::vector<uint8_t> read_all(size_t limit_bytes) const;

 private:
  std::string path_;
  int descriptor_;
  int64_t size_ = 0;
};

}  // namespace voxpack
