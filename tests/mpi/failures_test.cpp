#include <mpi.h>

#include <array>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "support/catch.hpp"
#include "vortlet/mpi/communicator.hpp"
#include "vortlet/mpi/detail/exchange.hpp"

namespace {
std::string_view failing_call;

/// The call is made all the same, so that no other rank waits for it.
int outcome_of(std::string_view call, int code) {
  return call == failing_call ? MPI_ERR_OTHER : code;
}
}  // namespace

// MPI's profiling interface lets a program stand in for any call.
extern "C" {
int MPI_Comm_rank(MPI_Comm all, int* rank) {
  return outcome_of(__func__, PMPI_Comm_rank(all, rank));
}
int MPI_Allreduce(const void* in, void* out, int count, MPI_Datatype type, MPI_Op operation,
                  MPI_Comm all) {
  return outcome_of(__func__, PMPI_Allreduce(in, out, count, type, operation, all));
}
int MPI_Bcast(void* data, int count, MPI_Datatype type, int root, MPI_Comm all) {
  return outcome_of(__func__, PMPI_Bcast(data, count, type, root, all));
}
int MPI_Alltoall(const void* in, int sent, MPI_Datatype from, void* out, int taken, MPI_Datatype to,
                 MPI_Comm all) {
  return outcome_of(__func__, PMPI_Alltoall(in, sent, from, out, taken, to, all));
}
int MPI_Allgather(const void* in, int sent, MPI_Datatype from, void* out, int taken,
                  MPI_Datatype to, MPI_Comm all) {
  return outcome_of(__func__, PMPI_Allgather(in, sent, from, out, taken, to, all));
}
int MPI_Wait(MPI_Request* request, MPI_Status* status) {
  return outcome_of(__func__, PMPI_Wait(request, status));
}
// Nothing is sent, so the receives that wait for it must be called off.
int MPI_Isend(const void* data, int count, MPI_Datatype type, int target, int tag, MPI_Comm all,
              MPI_Request* request) {
  return failing_call == __func__ ? MPI_ERR_OTHER
                                  : PMPI_Isend(data, count, type, target, tag, all, request);
}
}

namespace vortlet::test {
namespace {

mpi::Communicator team_that_returns_errors() {
  MPI_Comm lenient = MPI_COMM_NULL;
  MPI_Comm_dup(MPI_COMM_WORLD, &lenient);
  MPI_Comm_set_errhandler(lenient, MPI_ERRORS_RETURN);
  const mpi::Communicator team(lenient);
  MPI_Comm_free(&lenient);
  return team;
}

/// Every rank sends `sent` values to the next, and expects `expected` from the one before.
std::vector<double> pass_on(const mpi::Communicator& team, std::size_t sent, std::size_t expected) {
  detail::Mail<double> mail(team);
  const auto rank = static_cast<std::size_t>(team.rank()), size = mail.in.size();
  mail.out[(rank + 1) % size].assign(sent, 7);
  std::vector<double>& parcel = mail.in[(rank + size - 1) % size];
  parcel.resize(expected);
  mail.exchange_sized(team);
  return parcel;
}

}  // namespace

TEST_CASE("a call that MPI fails is an error that names it") {
  const mpi::Communicator team;
  const auto check_fails = [](const char* call, auto work) {
    failing_call = call;
    CHECK_THROWS_MATCHES(work(), RunError, MessageContains(std::string(call) + " failed"));
    failing_call = {};
  };
  check_fails("MPI_Comm_rank", [] { return mpi::Communicator(); });
  check_fails("MPI_Allreduce", [&] { return team.max(1); });
  check_fails("MPI_Bcast", [&] { team.together([] { throw FileError("mine"); }); });
  check_fails("MPI_Alltoall", [&] { detail::Mail<int>(team).exchange(team); });
  check_fails("MPI_Allgather", [&] { return detail::gather_all(team, 1); });
  check_fails("MPI_Wait", [&] { return pass_on(team, 2, 2); });
  check_fails("MPI_Isend", [&] { return pass_on(team, 2, 2); });
  MPI_Barrier(MPI_COMM_WORLD);
  CHECK(pass_on(team, 2, 2) == std::vector{7.0, 7.0});
}

TEST_CASE("a message of the wrong length is an error") {
  const mpi::Communicator team = team_that_returns_errors();
  // Open MPI does not report a truncated message from a rank to itself, which we never send.
  if (team.size() > 1) CHECK_THROWS_AS(pass_on(team, 3, 2), RunError);
  CHECK_THROWS_MATCHES(pass_on(team, 2, 3), RunError, MessageContains("16 bytes in place of 24"));
  CHECK(pass_on(team, 1, 1) == std::vector{7.0});
}

TEST_CASE("a funnel refuses pieces of another type, on every rank") {
  const mpi::Communicator team = team_that_returns_errors();
  if (team.size() == 1) return;
  const auto funnel = [&](const auto& first, const auto& others) {
    const auto ignore = [](auto /*piece*/) {};
    team.rank() == 0 ? team.funnel(std::span(first), ignore)
                     : team.funnel(std::span(others), ignore);
  };
  CHECK_THROWS_MATCHES(funnel(std::vector<double>(1), std::vector<float>(3)), RunError,
                       MessageContains("12 bytes"));
  CHECK_THROWS_MATCHES(funnel(std::vector<char>(1), std::vector<double>(600)), RunError,
                       MessageContains("MPI_Recv failed"));
}

TEST_CASE("a communicator that is no single group is refused") {
  CHECK_THROWS_MATCHES(mpi::Communicator(MPI_COMM_NULL), ParameterError,
                       MessageContains("MPI_COMM_NULL"));
  const mpi::Communicator world;
  if (world.size() == 1) return;
  MPI_Comm half = MPI_COMM_NULL, between = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, world.rank() % 2, 0, &half);
  MPI_Intercomm_create(half, 0, MPI_COMM_WORLD, 1 - world.rank() % 2, 0, &between);
  CHECK_THROWS_MATCHES(mpi::Communicator(between), ParameterError, MessageContains("two groups"));
  MPI_Comm_free(&between);
  MPI_Comm_free(&half);
}

}  // namespace vortlet::test
