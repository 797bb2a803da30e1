#pragma once

// Snapshots and time series for ParaView, VisIt and examples/plot.py.

#include "vortlet/io/vtk_series.hpp"
#include "vortlet/io/vtp.hpp"
