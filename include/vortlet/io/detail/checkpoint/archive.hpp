#pragma once

// The container of checkpoints: named, typed and checksummed sections in one file.

#include "vortlet/io/detail/checkpoint/archive_reader.hpp"
#include "vortlet/io/detail/checkpoint/archive_writer.hpp"
