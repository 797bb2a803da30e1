// Linked twice: a definition that lacks `inline` then appears twice.

#include <vortlet/vortlet.hpp>
