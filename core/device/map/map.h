/* Any Modbus device, described by the user's register map. */
#pragma once

#include "core/profile.h"

extern const BlProfile bl_map;
