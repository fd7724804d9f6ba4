/* PROFIBUS: the FDL data link, with DP and FMS on top of it. */
#pragma once

#include "core/bus.h"

extern const BlBus bl_profibus;
