#pragma once

// Replaces files so that a failure or a kill always leaves a whole version.

#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

#include "vortlet/core/errors.hpp"
#include "vortlet/io/detail/platform.hpp"

namespace vortlet::detail {

[[noreturn]] VORTLET_COLD inline void fail_to_write(const std::filesystem::path& path,
                                                    std::string_view cause) {
  throw FileError(message("cannot write '", path_text(path), "': ", cause));
}

inline std::string last_system_error() { return std::generic_category().message(errno); }

/// Where the bytes written to a path end up.
struct OutputTarget {
  std::filesystem::path path;  ///< Absolute, with links followed, so that the links survive.
  bool in_place = false;       ///< A device, pipe or open descriptor: never to be replaced.
};

VORTLET_COLD inline OutputTarget find_output_target(const std::filesystem::path& path) {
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

/// A short start of a file's name that does not end inside a character.
VORTLET_COLD inline std::filesystem::path shortened(const std::filesystem::path& name) {
  constexpr std::size_t max_size = 200;  // Leaves room for a suffix in a 255-byte name.
  auto text = name.native();
  if (text.size() <= max_size) return name;
  text.resize(max_size);
  while (!text.empty() && (text.back() < ' ' || text.back() > '~')) text.pop_back();
  return text;
}

struct CloseFile {
  void operator()(std::FILE* file) const { static_cast<void>(std::fclose(file)); }
};

/// An output that replaces the file at its path on commit(), and not at all otherwise.
class AtomicFile {
 public:
  VORTLET_COLD explicit AtomicFile(std::filesystem::path path)
      : path_(std::move(path)), target_(find_output_target(path_)) {
    file_ = target_.in_place ? open_in_place(target_.path) : create_temporary();
    if (file_ == nullptr) fail_to_write(path_, last_system_error());
    if (!target_.in_place) prepare_replacement();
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

  VORTLET_COLD void commit() {
    require_open();
    if (std::fflush(file_) != 0 || (!target_.in_place && !sync_file(file_))) {
      abandon(last_system_error());
    }
    if (original_) return overwrite_original();
    if (std::fclose(std::exchange(file_, nullptr)) != 0) abandon(last_system_error());
    if (target_.in_place) return;
    std::error_code error;
    std::filesystem::rename(temporary_, target_.path, error);
    if (error) abandon(error.message());
    temporary_.clear();
    sync_directory(target_.path.parent_path());
  }

 private:
  /// Creates exclusively, so that other writers and the leavings of killed ones are skipped.
  VORTLET_COLD std::FILE* create_temporary() {
    for (unsigned attempt = 0;; ++attempt) {
      temporary_ = target_.path.parent_path() / ".";
      temporary_ += shortened(target_.path.filename());
      temporary_ += message(".", attempt, ".tmp");
      if (std::FILE* file = create_new(temporary_)) return file;
      if (errno != EEXIST) return nullptr;
    }
  }

  /// A rename would split hard links, or take a file from its owner, which a sticky folder forbids.
  VORTLET_COLD void prepare_replacement() {
    namespace fs = std::filesystem;
    std::error_code error;
    const fs::file_status earlier = fs::status(target_.path, error);
    if (!fs::exists(earlier)) return;
    const std::uintmax_t links = fs::hard_link_count(target_.path, error);
    if ((error || links <= 1) && copy_ownership(target_.path, file_)) {
      fs::permissions(temporary_, earlier.permissions(), error);
      return;
    }
    fs::permissions(temporary_, fs::perms::owner_read | fs::perms::owner_write, error);
    original_.reset(open_to_overwrite(target_.path));
    if (!original_) abandon(last_system_error());
  }

  /// The temporary is the only whole version while this runs, so a failure keeps it.
  VORTLET_COLD void overwrite_original() {
    sync_directory(target_.path.parent_path());
    if (const std::error_code error = copy_to_original()) {
      const std::string kept = path_text(std::exchange(temporary_, {}));
      abandon(message(error.message(), "; it may be damaged, but its new content is whole in '",
                      kept, "'"));
    }
    discard();
  }

  VORTLET_COLD std::error_code copy_to_original() {
    const auto last_error = [] { return std::error_code(errno, std::generic_category()); };
    if (std::fseek(file_, 0, SEEK_SET) != 0) return last_error();
    std::string block(std::size_t{1} << 16, '\0');
    std::uintmax_t size = 0;
    for (std::size_t count = block.size(); count == block.size(); size += count) {
      count = std::fread(block.data(), 1, block.size(), file_);
      if (std::ferror(file_) != 0 ||
          std::fwrite(block.data(), 1, count, original_.get()) != count) {
        return last_error();
      }
    }
    if (std::fflush(original_.get()) != 0) return last_error();
    std::error_code error;
    std::filesystem::resize_file(target_.path, size, error);
    return error || sync_file(original_.get()) ? error : last_error();
  }

  void require_open() const {
    if (file_ == nullptr) fail_to_write(path_, "it was committed, or an earlier write failed");
  }

  VORTLET_COLD void discard() noexcept {
    original_.reset();
    if (file_ != nullptr) static_cast<void>(std::fclose(std::exchange(file_, nullptr)));
    std::error_code ignored;
    if (!temporary_.empty()) std::filesystem::remove(temporary_, ignored);
    temporary_.clear();
  }

  [[noreturn]] VORTLET_COLD void abandon(const std::string& cause) {
    discard();
    fail_to_write(path_, cause);
  }

  std::filesystem::path path_;
  OutputTarget target_;
  std::filesystem::path temporary_;
  std::FILE* file_ = nullptr;
  std::unique_ptr<std::FILE, CloseFile> original_;  ///< Set if a rename would not do.
};

}  // namespace vortlet::detail
