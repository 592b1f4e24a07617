#include "corpus_tools/support/output_file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <utility>

#include "corpus_tools/support/error.h"
#include "corpus_tools/support/strings.h"

namespace voxpack {
namespace {

std::string folder_of(const std::string& path) {
  const size_t slash = path.rfind('/');
  return slash == std::string::npos ? "." : path.substr(0, slash + 1);
}

// Calls `create` with hidden names beside `target` until one is free; machines that share a folder may share a
// process number. Returns an empty name, with errno set, on any other failure.
template <typename Create>
std::string claim_temporary_name(const std::string& target, Create create) {
  static std::atomic<unsigned> counter = 0;
  for (;;) {
    std::string name =
        folder_of(target) + "/.voxpack-" + std::to_string(getpid()) + "-" + std::to_string(counter++) + ".tmp";
    if (create(name.c_str())) return name;
    if (errno != EEXIST) return {};
  }
}

// A file with no name vanishes with its process, so that even a kill leaves no litter. Not every system has them.
int open_unnamed_file([[maybe_unused]] const std::string& folder) {
#ifdef O_TMPFILE
  static const bool can_be_named = access("/proc/self/fd", X_OK) == 0;
  if (can_be_named) return open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
#endif
  return -1;
}

std::string resolve_links(const std::string& path) {
  char* resolved = realpath(path.c_str(), nullptr);
  std::string result = resolved != nullptr ? resolved : path;
  std::free(resolved);
  return result;
}

}  // namespace

void write_file(const std::string& path, std::span<const uint8_t> bytes) {
  AtomicFile file(path);
  file.write(bytes);
  file.commit();
}

void write_file(const std::string& path, std::string_view text) { write_file(path, bytes_of(text)); }

void make_folders(const std::string& path) {
  if (struct stat status{}; stat(path.c_str(), &status) == 0 && S_ISDIR(status.st_mode)) return;
  size_t end = 0;
  do {
    end = path.find('/', end + 1);
    const std::string folder = path.substr(0, end);
    if (mkdir(folder.c_str(), 0777) == 0) continue;
    const int code = errno;
    struct stat status {};
    if (stat(folder.c_str(), &status) != 0) fail_on_file(folder, "create the folder", code);
    if (!S_ISDIR(status.st_mode)) throw Error(folder + ": is a file, not a folder");
  } while (end != std::string::npos);
}

AtomicFile::AtomicFile(std::string path) : path_(std::move(path)) {
  if (path_.empty()) throw Error("the name of the output file is empty");
  struct stat status {};
  const bool exists = stat(path_.c_str(), &status) == 0;
  if (!exists && errno == ENAMETOOLONG) fail_on_file(path_, "write");
  if (S_ISDIR(status.st_mode) || path_.back() == '/') throw Error(path_ + ": is a folder, not a file");
  if (exists && !S_ISREG(status.st_mode)) {
    descriptor_ = open(path_.c_str(), O_WRONLY | O_CLOEXEC);
    if (descriptor_ < 0) fail_on_file(path_, "write");
    return;
  }
  if (exists && access(path_.c_str(), W_OK) != 0) fail_on_file(path_, "write");
  if (!exists) make_folders(folder_of(path_));
  target_ = exists ? resolve_links(path_) : path_;
  descriptor_ = open_unnamed_file(folder_of(target_));
  if (descriptor_ < 0) {
    temporary_ = claim_temporary_name(target_, [&](const char* name) {
      descriptor_ = open(name, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
      return descriptor_ >= 0;
    });
    if (temporary_.empty()) fail_on_file(path_, "write");
  }
  if (exists) fchmod(descriptor_, status.st_mode & 0777);
}

AtomicFile::~AtomicFile() {
  if (descriptor_ >= 0) close(descriptor_);
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void AtomicFile::write(std::span<const uint8_t> bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno == EINTR) continue;
    if (written < 0) fail_on_file(path_, "write");
    bytes = bytes.subspan(written);
  }
}

void AtomicFile::overwrite(size_t offset, std::span<const uint8_t> bytes) {
  if (target_.empty()) return;
  if (lseek(descriptor_, static_cast<off_t>(offset), SEEK_SET) < 0) fail_on_file(path_, "write");
  write(bytes);
  if (lseek(descriptor_, 0, SEEK_END) < 0) fail_on_file(path_, "write");
}

void AtomicFile::commit() {
  if (target_.empty()) return;
  if (fsync(descriptor_) != 0 && errno != EINVAL) fail_on_file(path_, "write");
  commit_unflushed();
}

void AtomicFile::commit_unflushed() {
  if (target_.empty()) return;
  if (temporary_.empty()) {
    const std::string self = "/proc/self/fd/" + std::to_string(descriptor_);
    const auto link_as = [&](const char* name) {
      return linkat(AT_FDCWD, self.c_str(), AT_FDCWD, name, AT_SYMLINK_FOLLOW) == 0;
    };
    // A link replaces nothing, so only a name that is taken needs the way round.
    temporary_ = link_as(target_.c_str()) ? target_ : claim_temporary_name(target_, link_as);
    if (temporary_.empty()) fail_on_file(path_, "write");
  }
  if (close(std::exchange(descriptor_, -1)) != 0) fail_on_file(path_, "write");
  if (temporary_ != target_ && rename(temporary_.c_str(), target_.c_str()) != 0) fail_on_file(path_, "write");
  temporary_.clear();
}

}  // namespace voxpack
