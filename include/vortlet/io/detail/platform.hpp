#pragma once

// What standard C++ cannot do with files, on POSIX systems and on Windows.

#include <cerrno>
#include <charconv>
#include <cstdio>
#include <filesystem>
#include <optional>
#include <string>
#include <system_error>

#ifndef _WIN32
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "vortlet/core/detail/compiler.hpp"

namespace vortlet::detail {

inline bool may_write(const std::filesystem::path& path) {
  return ::access(path.c_str(), W_OK) == 0;
}

/// The bytes of a path, for messages and for other files.
inline std::string path_text(const std::filesystem::path& path) { return path.native(); }

inline std::FILE* stream_of(int descriptor, const char* mode) {
  if (descriptor < 0) return nullptr;
  std::FILE* file = ::fdopen(descriptor, mode);
  if (file == nullptr) ::close(descriptor);
  return file;
}

/// For writing and reading back. Fails with EEXIST if the name is taken.
inline std::FILE* create_new(const std::filesystem::path& path) {
  return stream_of(::open(path.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666), "w+b");
}

/// Changes nothing yet. O_CREAT lets Linux refuse a file that was planted in a shared folder.
inline std::FILE* open_to_overwrite(const std::filesystem::path& path) {
  return stream_of(::open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0666), "wb");
}

/// Gives `file` the owner and group of the file at `model`, if this process may.
inline bool copy_ownership(const std::filesystem::path& model, std::FILE* file) {
  struct stat wanted {};
  struct stat present {};
  if (::stat(model.c_str(), &wanted) != 0 || ::fstat(::fileno(file), &present) != 0) return false;
  return (wanted.st_uid == present.st_uid && wanted.st_gid == present.st_gid) ||
         ::fchown(::fileno(file), wanted.st_uid, wanted.st_gid) == 0;
}

inline bool sync_descriptor(int descriptor) {
#ifdef F_FULLFSYNC
  // On macOS fsync stops at the drive's cache. Network file systems have only fsync.
  if (::fcntl(descriptor, F_FULLFSYNC) == 0) return true;
#endif
  // File systems that cannot sync say EINVAL, which is no reason to lose the output.
  return ::fsync(descriptor) == 0 || errno == EINVAL;
}

inline bool sync_file(std::FILE* file) { return sync_descriptor(::fileno(file)); }

/// Makes a rename survive a power cut, where the file system allows it.
inline void sync_directory(const std::filesystem::path& directory) {
  const int descriptor = ::open(directory.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return;
  sync_descriptor(descriptor);
  ::close(descriptor);
}

/// The N of /dev/fd/N, under any of that directory's names.
VORTLET_COLD inline std::optional<int> named_descriptor(const std::filesystem::path& path) {
  const std::string name = path.filename().string();
  int descriptor = 0;
  const auto result = std::from_chars(name.data(), name.data() + name.size(), descriptor);
  if (result.ec != std::errc{} || result.ptr != name.data() + name.size()) return std::nullopt;
  std::error_code error;
  if (!std::filesystem::equivalent(path.parent_path(), "/dev/fd", error)) return std::nullopt;
  return descriptor;
}

/// Shares the descriptor's position: reopening it by name would overwrite redirected output.
inline std::FILE* open_in_place(const std::filesystem::path& path) {
  const auto descriptor = named_descriptor(path);
  if (!descriptor) return std::fopen(path.c_str(), "ab");
  return stream_of(::dup(*descriptor), "wb");
}

}  // namespace vortlet::detail

#else
#include <fcntl.h>
#include <io.h>
#include <sys/stat.h>

namespace vortlet::detail {

inline bool may_write(const std::filesystem::path& path) {
  constexpr int write_access = 2;
  return ::_waccess(path.c_str(), write_access) == 0;
}

/// UTF-8, because the code page may lack the path's characters.
inline std::string path_text(const std::filesystem::path& path) {
  const auto text = path.u8string();
  return {text.begin(), text.end()};
}

/// MSVCRT's fopen has no "x" mode.
inline std::FILE* create_new(const std::filesystem::path& path) {
  const int descriptor = ::_wopen(
      path.c_str(), _O_RDWR | _O_CREAT | _O_EXCL | _O_BINARY | _O_NOINHERIT, _S_IREAD | _S_IWRITE);
  if (descriptor < 0) return nullptr;
  std::FILE* file = ::_fdopen(descriptor, "w+b");
  if (file == nullptr) ::_close(descriptor);
  return file;
}

inline std::FILE* open_to_overwrite(const std::filesystem::path& path) {
  return ::_wfopen(path.c_str(), L"r+b");
}

/// A new file gets the access rights of its folder.
inline bool copy_ownership(const std::filesystem::path& /*model*/, std::FILE* /*file*/) {
  return true;
}

inline bool sync_file(std::FILE* file) { return ::_commit(::_fileno(file)) == 0; }
inline void sync_directory(const std::filesystem::path& /*directory*/) {}
inline std::optional<int> named_descriptor(const std::filesystem::path& /*path*/) { return {}; }
inline std::FILE* open_in_place(const std::filesystem::path& path) {
  return ::_wfopen(path.c_str(), L"ab");
}

}  // namespace vortlet::detail

#endif
