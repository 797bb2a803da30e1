#include "vortlet/io/detail/checkpoint/archive.hpp"

#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <numeric>
#include <sstream>
#include <string>
#include <vector>

#include "support/catch.hpp"
#include "support/scratch_directory.hpp"

namespace {

using namespace vortlet;
using detail::ArchiveReader;
using detail::ArchiveWriter;
using detail::little_endian_bytes;

void write_sample(const std::filesystem::path& path) {
  ArchiveWriter writer(path);
  writer.write("f64", std::vector{0.1, -2.0, 1e300});
  writer.write("f32", std::vector{0.5F});
  writer.write("u32", std::vector<std::uint32_t>{});
  writer.write_value("u64", std::uint64_t{1} << 63);
  writer.write_text("text", "vortex");
  writer.commit();
}

std::string sample_bytes() {
  const test::ScratchDirectory scratch;
  write_sample(scratch / "a");
  return test::read_file(scratch / "a");
}

void open_bytes(const std::string& bytes) {
  std::istringstream input(bytes);
  const ArchiveReader reader(input, "saved");
}

/// The sample with `field` at `offset`, and a true checksum of the bytes from `first` to `last`.
std::string forged(std::size_t offset, const std::string& field, std::size_t first,
                   std::size_t last) {
  std::string bytes = sample_bytes().replace(offset, field.size(), field);
  const std::uint32_t checksum = detail::crc32_of(bytes.substr(first, last - first));
  return bytes.replace(last, 4, little_endian_bytes(checksum));
}

/// Stops in the middle of a section, says so on `signal_pipe`, and waits to be killed.
[[noreturn]] void write_and_hang(const std::filesystem::path& path, int signal_pipe) {
  try {
    ArchiveWriter writer(path);
    writer.begin<double>("f64", 200000);
    writer.append(std::vector<double>(100000, 7.0));
    if (::write(signal_pipe, "!", 1) == 1) ::pause();
  } catch (const Error&) {
    std::_Exit(2);
  }
  std::_Exit(1);
}

}  // namespace

TEST_CASE("the checksum is the standard CRC-32, in one piece or two", "[io][archive]") {
  CHECK(detail::crc32_of("123456789") == 0xcbf43926);
  CHECK(detail::crc32_of("456789", detail::crc32_of("123")) == 0xcbf43926);
}

TEST_CASE("an archive gives back each type of section", "[io][archive]") {
  const test::ScratchDirectory scratch;
  write_sample(scratch / "a");
  const ArchiveReader reader(scratch / "a");
  CHECK(reader.read<double>("f64") == std::vector{0.1, -2.0, 1e300});
  CHECK(reader.read<float>("f32") == std::vector{0.5F});
  CHECK(reader.read<std::uint32_t>("u32").empty());
  CHECK(reader.value<std::uint64_t>("u64") == std::uint64_t{1} << 63);
  CHECK(reader.text("text") == "vortex");
  CHECK(reader.count("f64") == 3);
  CHECK(reader.type("f32") == detail::ElementType::f32);
  CHECK(reader.has("u32"));
  CHECK_FALSE(reader.has("u16"));
  CHECK_THROWS_MATCHES(reader.text("u16"), FileError, MessageContains("no section 'u16'"));
  CHECK_THROWS_WITH(reader.read<float>("f64"), Contains("holds f64"));
  CHECK_THROWS_WITH(reader.value<double>("f64"), Contains("not 1"));
  CHECK_THROWS_WITH(reader.read<double>("f64", 2, SIZE_MAX), Contains("too few"));
}

TEST_CASE("the container has the bytes of format version 1, but for that number", "[io][archive]") {
  CHECK(forged(8, "\1", 0, 12) ==
        test::read_file(VORTLET_TESTS_DIR "/fuzz/corpus/archive/every_type"));
}

TEST_CASE("a section can be written and read in slices", "[io][archive]") {
  const test::ScratchDirectory scratch;
  std::vector<std::uint32_t> values(50000);
  std::iota(values.begin(), values.end(), 0U);
  const std::string longest_name(48, 'n');
  ArchiveWriter writer(scratch / "a");
  writer.begin<std::uint32_t>(longest_name, 2 * values.size());
  writer.append(values);
  CHECK_THROWS_WITH(writer.commit(), Contains("lacks 50000"));
  CHECK_THROWS_WITH(writer.append(std::vector{1.0F}), Contains("not for 1 f32"));
  writer.append(values);
  CHECK_THROWS_WITH(writer.append(values), Contains("room for 0"));
  CHECK_THROWS_WITH(writer.write_text(longest_name, ""), Contains("taken"));
  CHECK_THROWS_WITH(writer.write_text(longest_name + "n", ""), Contains("1 to 48 bytes"));
  writer.commit();

  const ArchiveReader reader(scratch / "a");
  CHECK(reader.read<std::uint32_t>(longest_name, 49999, 3) == std::vector{49999U, 0U, 1U});
  CHECK(reader.read<std::uint32_t>(longest_name, 50000, 50000) == values);
}

TEST_CASE("an archive that is cut or changed at any byte is refused", "[io][archive]") {
  const std::string whole = sample_bytes();
  for (std::size_t i = 0; i < whole.size(); ++i) {
    INFO("byte " << i);
    CHECK_THROWS_MATCHES(open_bytes(whole.substr(0, i)), FileError, MessageContains("truncated"));
    std::string changed = whole;
    changed[i] ^= 0x10;
    CHECK_THROWS_MATCHES(open_bytes(changed), FileError, MessageContains("corrupt"));
  }
  CHECK_THROWS_WITH(open_bytes(whole + "x"), Contains("follow its end"));
  CHECK_THROWS_WITH(open_bytes(std::string(whole).erase(16, 64 + 24 + 4)), Contains("4 of its 5"));
}

TEST_CASE("a foreign, newer or absurd archive is refused as such", "[io][archive]") {
  const auto with_count = [](std::uint64_t count) {
    return forged(64, little_endian_bytes(count), 16, 76);
  };
  CHECK_THROWS_WITH(open_bytes("x,y,gamma\n"), Contains("'saved' is not a vortlet checkpoint"));
  CHECK_THROWS_WITH(open_bytes(forged(8, "\7", 0, 12)), Contains("newer") && Contains("version 7"));
  CHECK_THROWS_WITH(open_bytes(with_count((1ULL << 61) + 3)), Contains("absurd size"));
  CHECK_THROWS_WITH(open_bytes(with_count(1ULL << 36)), Contains("claims 549755813888 bytes"));
  CHECK_THROWS_WITH(open_bytes(forged(72, "\77", 16, 76)), Contains("unknown type"));
  CHECK_THROWS_WITH(open_bytes(forged(16, "f32", 16, 76)), Contains("repeated"));
}

TEST_CASE("the last archive survives a writer that is killed", "[io][archive]") {
  const test::ScratchDirectory scratch;
  write_sample(scratch / "a");
  std::array<int, 2> ends{};
  REQUIRE(::pipe(ends.data()) == 0);
  const pid_t child = ::fork();
  if (child == 0) write_and_hang(scratch / "a", ends[1]);
  REQUIRE(child > 0);
  ::close(ends[1]);
  char signal = 0;
  CHECK(::read(ends[0], &signal, 1) == 1);
  ::close(ends[0]);
  ::kill(child, SIGKILL);
  int status = 0;
  REQUIRE(::waitpid(child, &status, 0) == child);
  CHECK(WTERMSIG(status) == SIGKILL);

  CHECK(std::filesystem::file_size(scratch / ".a.0.tmp") > 700000);
  CHECK(ArchiveReader(scratch / "a").count("f64") == 3);
  ArchiveWriter(scratch / "a").commit();
  CHECK_FALSE(ArchiveReader(scratch / "a").has("f64"));
}
