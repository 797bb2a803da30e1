// A replaced file keeps its links, owner and group.

#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <filesystem>
#include <string>

#include "support/catch.hpp"
#include "support/scratch_directory.hpp"
#include "vortlet/io/atomic_file.hpp"

namespace {

namespace fs = std::filesystem;
using namespace vortlet;
using test::read_file;
using test::write_file;

void replace_with(const fs::path& path, const std::string& bytes) {
  detail::AtomicFile file(path);
  file.write(bytes);
  file.commit();
}

struct stat status_of(const fs::path& path) {
  struct stat status {};
  REQUIRE(::stat(path.c_str(), &status) == 0);
  return status;
}

/// Lets root act as a user without privileges until the end of the scope.
class OrdinaryUser {
 public:
  explicit OrdinaryUser(uid_t user) { REQUIRE(::seteuid(user) == 0); }
  OrdinaryUser(const OrdinaryUser&) = delete;
  OrdinaryUser(OrdinaryUser&&) = delete;
  OrdinaryUser& operator=(const OrdinaryUser&) = delete;
  OrdinaryUser& operator=(OrdinaryUser&&) = delete;
  ~OrdinaryUser() { CHECK(::seteuid(0) == 0); }
};

}  // namespace

TEST_CASE("hard links stay one file, which changes on commit only", "[io][atomic]") {
  const test::ScratchDirectory scratch;
  write_file(scratch / "a", "old");
  fs::create_hard_link(scratch / "a", scratch / "b");
  require_writable(scratch / "a");
  detail::AtomicFile(scratch / "a").write("lost");
  CHECK(read_file(scratch / "b") == "old");
  for (const std::string& text : {std::string(200000, 'n'), std::string("short"), std::string()}) {
    replace_with(scratch / "a", text);
    CHECK(read_file(scratch / "b") == text);
  }
  CHECK(fs::equivalent(scratch / "a", scratch / "b"));
  CHECK(scratch.entry_count() == 2);
}

TEST_CASE("a failure while overwriting keeps the new content, and says where", "[io][atomic]") {
  const test::ScratchDirectory scratch;
  write_file(scratch / "a", "old");
  fs::create_hard_link(scratch / "a", scratch / "b");
  const std::string text(1 << 20, 'n');
  std::string failure;
  {
    detail::AtomicFile file(scratch / "a");
    file.write(text);
    REQUIRE(std::fflush(nullptr) == 0);
    rlimit earlier{};
    ::getrlimit(RLIMIT_FSIZE, &earlier);
    const rlimit tight{16, earlier.rlim_max};
    const auto handler = std::signal(SIGXFSZ, SIG_IGN);
    ::setrlimit(RLIMIT_FSIZE, &tight);
    try {
      file.commit();
    } catch (const FileError& error) {
      failure = error.what();
    }
    ::setrlimit(RLIMIT_FSIZE, &earlier);
    static_cast<void>(std::signal(SIGXFSZ, handler));
  }
  CHECK_THAT(failure, Contains(".a.0.tmp"));
  CHECK(read_file(scratch / ".a.0.tmp") == text);
}

TEST_CASE("a file keeps its owner and group, even in a sticky folder", "[io][atomic]") {
  const test::ScratchDirectory scratch;
  const fs::path path = scratch / "a";
  fs::permissions(scratch.path(), fs::perms::all | fs::perms::sticky_bit);
  write_file(path, "old");
  // Only root can make another user's file. Linux may protect it unless they own the folder too.
  const bool has_other_users = ::geteuid() == 0 && ::chown(path.c_str(), 1234, 2345) == 0 &&
                               ::chown(scratch.path().c_str(), 1234, 2345) == 0;
  const struct stat before = status_of(path);
  replace_with(path, "new");
  CHECK(status_of(path).st_ino != before.st_ino);
  if (has_other_users) {
    {
      const OrdinaryUser user(4321);
      CHECK_THROWS_AS(require_writable(path), FileError);
    }
    REQUIRE(::chmod(path.c_str(), 0666) == 0);
    const OrdinaryUser user(4321);
    require_writable(path);
    replace_with(path, "shared");
    CHECK(read_file(path) == "shared");
  }
  CHECK(status_of(path).st_uid == before.st_uid);
  CHECK(status_of(path).st_gid == before.st_gid);
  CHECK(scratch.entry_count() == 1);
}
