// Linked beside lamb_oseen.cpp: a definition that lacks `inline` then appears twice.

#include <vortlet/vortlet.hpp>
