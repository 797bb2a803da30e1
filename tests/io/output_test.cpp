// Atomic files and series. vtk_test.py checks what VTK itself reads.

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "support/catch.hpp"
#include "support/scratch_directory.hpp"
#include "vortlet/io/atomic_file.hpp"
#include "vortlet/io/vtk.hpp"

namespace {

namespace fs = std::filesystem;
using namespace vortlet;
using detail::AtomicFile;
using test::read_file;
using test::write_file;

void replace(const fs::path& path, std::string_view bytes) {
  AtomicFile file(path);
  file.write(bytes);
  file.commit();
}

/// Makes writes fail part of the way, as a full disk does.
std::string failure_on_full_disk(AtomicFile& file, std::size_t size) {
  rlimit earlier{};
  ::getrlimit(RLIMIT_FSIZE, &earlier);
  const rlimit small{16, earlier.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  ::setrlimit(RLIMIT_FSIZE, &small);
  std::string failure;
  try {
    file.write(std::string(size, 'n'));
    file.commit();
  } catch (const FileError& error) {
    failure = error.what();
  }
  ::setrlimit(RLIMIT_FSIZE, &earlier);
  static_cast<void>(std::signal(SIGXFSZ, handler));
  return failure;
}

}  // namespace

TEST_CASE("a file changes on commit only, and keeps its permissions", "[io][atomic]") {
  const test::ScratchDirectory scratch;
  const fs::path path = scratch / std::string(255, 'a');
  write_file(path, "old");
  fs::permissions(path, fs::perms::owner_all);
  require_writable(path);
  require_writable(scratch / "absent");
  {
    AtomicFile abandoned(path);
    abandoned.write("lost");
    CHECK(read_file(path) == "old");
    replace(path, "new");
  }
  CHECK(read_file(path) == "new");
  CHECK(fs::status(path).permissions() == fs::perms::owner_all);
  CHECK(scratch.entry_count() == 1);
}

TEST_CASE("a failed write leaves the earlier file whole", "[io][atomic]") {
  const std::size_t size = GENERATE(100U, 100000U);  // Fails on flushing, and on writing.
  const test::ScratchDirectory scratch;
  write_file(scratch / "out", "old");
  AtomicFile file(scratch / "out");
  CHECK_THAT(failure_on_full_disk(file, size), Contains((scratch / "out").string()));
  CHECK_THROWS_AS(file.commit(), FileError);
  CHECK(read_file(scratch / "out") == "old");
  CHECK(scratch.entry_count() == 1);
}

TEST_CASE("an output that cannot be written is named", "[io][atomic]") {
  const test::ScratchDirectory scratch;
  write_file(scratch / "file", "old");
  fs::permissions(scratch / "file", fs::perms::owner_read);
  fs::create_symlink("loop", scratch / "loop");
  std::vector paths{scratch / "absent/out", scratch / "file/out", scratch / "loop", scratch.path(),
                    fs::path()};
  if (::geteuid() != 0) paths.push_back(scratch / "file");
  for (const fs::path& path : paths) {
    CHECK_THROWS_MATCHES(require_writable(path), FileError,
                         MessageContains("'" + path.string() + "'"));
  }
}

TEST_CASE("symbolic links survive, even dangling ones", "[io][atomic]") {
  const test::ScratchDirectory scratch;
  fs::create_symlink("target", scratch / "link");
  for (const std::string text : {"created", "replaced"}) {
    replace(scratch / "link", text);
    CHECK(fs::is_symlink(scratch / "link"));
    CHECK(read_file(scratch / "target") == text);
  }
}

TEST_CASE("a pipe is written to, not replaced", "[io][atomic]") {
  const test::ScratchDirectory scratch;
  const fs::path path = scratch / "pipe";
  REQUIRE(::mkfifo(path.c_str(), 0600) == 0);
  require_writable(path);
  const int reader = ::open(path.c_str(), O_RDONLY | O_NONBLOCK);
  REQUIRE(reader >= 0);
  replace(path, "flow");
  std::array<char, 8> received{};
  CHECK(::read(reader, received.data(), received.size()) == 4);
  ::close(reader);
  CHECK(fs::is_fifo(path));
}

TEST_CASE("a redirected stream, as behind /dev/stdout, keeps its other output", "[io][atomic]") {
  const test::ScratchDirectory scratch;
  const int stream = ::creat((scratch / "log").c_str(), 0600);
  fs::create_symlink("/dev/fd/" + std::to_string(stream), scratch / "stdout");
  CHECK(::write(stream, "a", 1) == 1);
  replace(scratch / "stdout", "b");
  CHECK(::write(stream, "c", 1) == 1);
  ::close(stream);
  CHECK(read_file(scratch / "log") == "abc");
}

TEST_CASE("a snapshot needs one velocity and vorticity for each particle", "[io][vtk]") {
  const test::ScratchDirectory scratch;
  Cloud<double> cloud;
  cloud.resize(2);
  const std::vector<Point<double>> velocity(2);
  CHECK_THROWS_WITH(write_vtp(scratch / "a", cloud, {}, cloud.x()), Contains("velocity has 0"));
  CHECK_THROWS_WITH(write_vtp(scratch / "a", cloud, velocity, {}), Contains("vorticity has 0"));
  CHECK(scratch.entry_count() == 0);
}

TEST_CASE("a resumed series equals one that never stopped", "[io][vtk]") {
  const test::ScratchDirectory scratch;
  const double third = 1.0 / 3;
  VtkSeries whole(scratch / "whole.pvd");
  VtkSeries stopped = VtkSeries::resume(scratch / "resumed.pvd", 0);
  for (VtkSeries* series : {&whole, &stopped}) {
    series->add(0, scratch / "frames/a&b.vtp");
    series->add(third, scratch / "b.vtp");
  }
  stopped.add(0.5, scratch / "lost.vtp");

  VtkSeries resumed = VtkSeries::resume(scratch / "resumed.pvd", third);
  CHECK(resumed.size() == 2);
  CHECK(read_file(scratch / "resumed.pvd") == read_file(scratch / "whole.pvd"));
  CHECK_THROWS_AS(resumed.add(0.1, scratch / "early.vtp"), ParameterError);
  resumed.add(third, scratch / "b.vtp");
  for (VtkSeries* series : {&whole, &resumed}) series->add(1, scratch / "c.vtp");
  CHECK(read_file(scratch / "resumed.pvd") == read_file(scratch / "whole.pvd"));
  CHECK_THAT(read_file(scratch / "whole.pvd"), Contains("file=\"frames/a&#38;b.vtp\""));
}

TEST_CASE("a file that is no series is not resumed, and not harmed", "[io][vtk]") {
  const std::string text = GENERATE("notes\n", "<DataSet file=\"a\"/>\n</Collection>\n");
  const test::ScratchDirectory scratch;
  write_file(scratch / "a.pvd", text);
  CHECK_THROWS_MATCHES(VtkSeries::resume(scratch / "a.pvd", 1), FileError,
                       MessageContains("a.pvd"));
  CHECK(read_file(scratch / "a.pvd") == text);
}

TEST_CASE("a name that XML cannot hold is refused, and the series stays whole", "[io][vtk]") {
  const test::ScratchDirectory scratch;
  VtkSeries series(scratch / "a.pvd");
  series.add(0, scratch / "caf\xc3\xa9 \xe6\xb8\xa6 \xf0\x9f\x8c\x80.vtp");
  const std::string before = read_file(scratch / "a.pvd");
  for (const std::string name : {"caf\xe9", "a\x01", "\xc0\xaf", "\xed\xa0\x80", "\xef\xbf\xbf",
                                 "\xf4\x90\x80\x80", "\x80", "\xe6\xb8"}) {
    CHECK_THROWS_MATCHES(series.add(1, scratch / name), FileError, MessageContains("UTF-8"));
    CHECK_THROWS_AS(detail::write_pvtp<double>(scratch / "a.pvtp", std::vector{name}), FileError);
  }
  CHECK(series.size() == 1);
  CHECK(read_file(scratch / "a.pvd") == before);
  CHECK(scratch.entry_count() == 1);
}
