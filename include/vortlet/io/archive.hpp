#pragma once

// The container of checkpoints: named, typed and checksummed sections in one file.

#include "vortlet/io/archive_reader.hpp"
#include "vortlet/io/archive_writer.hpp"
