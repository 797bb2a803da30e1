#pragma once

// Makes an error on one rank an error on all.

#include <concepts>
#include <cstddef>
#include <exception>
#include <new>
#include <string>

#include "vortlet/core/errors.hpp"
#include "vortlet/mpi/detail/channel.hpp"

namespace vortlet::detail {

/// A letter for the exception's type, then the place and its message.
inline std::string encode_exception(const std::exception_ptr& error, const std::string& place) {
  try {
    std::rethrow_exception(error);
  } catch (const ParameterError& known) {
    return "A" + place + known.what();
  } catch (const ParticleError& known) {
    return "P" + place + known.what();
  } catch (const FileError& known) {
    return "F" + place + known.what();
  } catch (const std::bad_alloc&) {
    return "M";
  } catch (const std::exception& other) {
    return "R" + place + other.what();
  } catch (...) {
    return "R" + place + "an exception of unknown type";
  }
}

[[noreturn]] inline void throw_encoded(const std::string& text) {
  if (text[0] == 'M')
    throw RunError("out of memory on a rank: use more ranks, or a larger spacing");
  if (text[0] == 'A') throw ParameterError(text.substr(1));
  if (text[0] == 'P') throw ParticleError(text.substr(1));
  if (text[0] == 'F') throw FileError(text.substr(1));
  throw RunError(text.substr(1));
}

/// Collective. If any rank brings an error, every rank throws that of the lowest such rank.
VORTLET_NOINLINE inline void share_failure(const Channel& channel,
                                           const std::exception_ptr& error) {
  const int size = channel.size();
  const int source = size - static_cast<int>(channel.max(error ? size - channel.rank() : 0));
  if (source == size) return;
  std::string text;
  if (channel.rank() == source)
    text = encode_exception(error, size > 1 ? message("on rank ", source, ": ") : "");
  text.resize(static_cast<std::size_t>(channel.max(static_cast<double>(text.size()))));
  channel.broadcast(text, source);
  throw_encoded(text);
}

/// The exception that `work` threw, if any.
template <Callable Work>
std::exception_ptr failure_of(Work&& work) {
  try {
    work();
    return nullptr;
  } catch (...) {
    return std::current_exception();
  }
}

/// Runs work that does not communicate. If it throws on any rank, it throws on all.
template <Callable Work>
void together(const Channel& channel, Work&& work) {
  require_mpi_running();
  share_failure(channel, failure_of(work));
}

}  // namespace vortlet::detail
