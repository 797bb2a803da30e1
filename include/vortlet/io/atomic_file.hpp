#pragma once

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

#include "vortlet/core/errors.hpp"
#include "vortlet/io/platform.hpp"

namespace vortlet {
namespace detail {

[[noreturn]] inline void fail_to_write(const std::filesystem::path& path, std::string_view cause) {
  throw FileError(message("cannot write '", path.string(), "': ", cause));
}

inline std::string last_system_error() { return std::generic_category().message(errno); }

/// Where the bytes written to a path end up.
struct OutputTarget {
  std::filesystem::path path;  ///< Absolute, with links followed, so that the links survive.
  bool in_place = false;       ///< A device, pipe or open descriptor: never to be replaced.
};

inline OutputTarget find_output_target(const std::filesystem::path& path) {
  namespace fs = std::filesystem;
  constexpr int max_links = 40;
  if (!path.has_filename()) fail_to_write(path, "it has no file name");
  std::error_code error;
  fs::path target = fs::absolute(path, error);
  if (error) fail_to_write(path, error.message());
  for (int links = 0; !named_descriptor(target) && fs::is_symlink(target, error); ++links) {
    if (links == max_links) fail_to_write(path, "its symbolic links form a loop");
    target = target.parent_path() / fs::read_symlink(target, error);
    if (error) fail_to_write(path, error.message());
  }
  const fs::file_status status = fs::status(target, error);
  if (!fs::status_known(status)) fail_to_write(path, error.message());
  if (fs::is_directory(status)) fail_to_write(path, "it is a directory");
  // A rename would get past a read-only file's protection.
  if (fs::exists(status) && !may_write(target)) fail_to_write(path, last_system_error());
  return {target, fs::exists(status) && (fs::is_other(status) || named_descriptor(target))};
}

/// An output that replaces the file at its path on commit(), and not at all otherwise.
class AtomicFile {
 public:
  explicit AtomicFile(std::filesystem::path path)
      : path_(std::move(path)), target_(find_output_target(path_)) {
    file_ = target_.in_place ? open_in_place(target_.path) : create_temporary();
    if (file_ == nullptr) fail_to_write(path_, last_system_error());
  }

  AtomicFile(const AtomicFile&) = delete;
  AtomicFile(AtomicFile&&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;
  AtomicFile& operator=(AtomicFile&&) = delete;
  ~AtomicFile() { discard(); }

  void write(std::string_view bytes) {
    require_open();
    if (bytes.empty()) return;
    if (std::fwrite(bytes.data(), 1, bytes.size(), file_) != bytes.size()) {
      abandon(last_system_error());
    }
  }

  void commit() {
    require_open();
    if (std::fflush(file_) != 0 || (!target_.in_place && !sync_file(file_)) ||
        std::fclose(std::exchange(file_, nullptr)) != 0) {
      abandon(last_system_error());
    }
    if (target_.in_place) return;
    std::error_code error;
    std::filesystem::rename(temporary_, target_.path, error);
    if (error) abandon(error.message());
    temporary_.clear();
    sync_directory(target_.path.parent_path());
  }

 private:
  /// Creates exclusively, so that other writers and the leavings of killed ones are skipped.
  std::FILE* create_temporary() {
    constexpr std::size_t max_stem = 200;  // Leaves room for the suffix in a 255-byte name.
    const std::string stem = target_.path.filename().string().substr(0, max_stem);
    for (unsigned attempt = 0;; ++attempt) {
      temporary_ = target_.path.parent_path() / message(".", stem, ".", attempt, ".tmp");
      if (std::FILE* file = std::fopen(temporary_.string().c_str(), "wbx")) {
        inherit_permissions();
        return file;
      }
      if (errno != EEXIST) return nullptr;
    }
  }

  void inherit_permissions() const {
    std::error_code error;
    const auto earlier = std::filesystem::status(target_.path, error);
    if (!error) std::filesystem::permissions(temporary_, earlier.permissions(), error);
  }

  void require_open() const {
    if (file_ == nullptr) fail_to_write(path_, "it was committed, or an earlier write failed");
  }

  void discard() noexcept {
    if (file_ != nullptr) static_cast<void>(std::fclose(std::exchange(file_, nullptr)));
    std::error_code ignored;
    if (!temporary_.empty()) std::filesystem::remove(temporary_, ignored);
    temporary_.clear();
  }

  [[noreturn]] void abandon(const std::string& cause) {
    discard();
    fail_to_write(path_, cause);
  }

  std::filesystem::path path_;
  OutputTarget target_;
  std::filesystem::path temporary_;
  std::FILE* file_ = nullptr;
};

}  // namespace detail

/// Throws the FileError that writing to `path` later would, and changes nothing.
inline void require_writable(const std::filesystem::path& path) {
  // Opening a pipe would block, and closing it would end its reader.
  if (detail::find_output_target(path).in_place) return;
  const detail::AtomicFile trial(path);
}

}  // namespace vortlet
