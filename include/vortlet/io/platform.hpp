#pragma once

// What standard C++ cannot do with files, with a weaker fallback where POSIX is missing.

#include <cerrno>
#include <charconv>
#include <cstdio>
#include <filesystem>
#include <optional>
#include <string>
#include <system_error>

#if __has_include(<unistd.h>) && !defined(_WIN32)
#include <fcntl.h>
#include <unistd.h>

namespace vortlet::detail {

inline bool may_write(const std::filesystem::path& path) {
  return ::access(path.c_str(), W_OK) == 0;
}

/// File systems that cannot sync say EINVAL, which is no reason to lose the output.
inline bool sync_file(std::FILE* file) { return ::fsync(::fileno(file)) == 0 || errno == EINVAL; }

/// Makes a rename survive a power cut, where the file system allows it.
inline void sync_directory(const std::filesystem::path& directory) {
  const int descriptor = ::open(directory.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return;
  ::fsync(descriptor);
  ::close(descriptor);
}

/// The N of /dev/fd/N, under any of that directory's names.
inline std::optional<int> named_descriptor(const std::filesystem::path& path) {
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
  const int copy = ::dup(*descriptor);
  if (copy < 0) return nullptr;
  std::FILE* file = ::fdopen(copy, "wb");
  if (file == nullptr) ::close(copy);
  return file;
}

}  // namespace vortlet::detail

#else

namespace vortlet::detail {

inline bool may_write(const std::filesystem::path& /*path*/) { return true; }
inline bool sync_file(std::FILE* /*file*/) { return true; }
inline void sync_directory(const std::filesystem::path& /*directory*/) {}
inline std::optional<int> named_descriptor(const std::filesystem::path& /*path*/) { return {}; }
inline std::FILE* open_in_place(const std::filesystem::path& path) {
  return std::fopen(path.string().c_str(), "ab");
}

}  // namespace vortlet::detail

#endif
