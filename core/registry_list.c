/* A new bus or device adds its header and one line here. */
#include "core/registry.h"

#include "core/bus/modbus/modbus.h"
#if __has_include("core/bus/profibus/profibus.h")
#include "core/bus/profibus/profibus.h"
#endif
#if __has_include("core/bus/pac_serial/pac_serial.h")
#include "core/bus/pac_serial/pac_serial.h"
#endif
#if __has_include("core/bus/easy/easy.h")
#include "core/bus/easy/easy.h"
#endif
#if __has_include("core/bus/interbus/interbus.h")
#include "core/bus/interbus/interbus.h"
#endif
#if __has_include("core/device/iai/iai.h")
#include "core/device/iai/iai.h"
#endif
#if __has_include("core/device/pac/pac.h")
#include "core/device/pac/pac.h"
#endif
#if __has_include("core/device/pac_ibs/pac_ibs.h")
#include "core/device/pac_ibs/pac_ibs.h"
#endif
#if __has_include("core/device/compax/compax.h")
#include "core/device/compax/compax.h"
#endif
#if __has_include("core/device/map/map.h")
#include "core/device/map/map.h"
#endif

const BlBus *const bl_buses[] = {
    &bl_modbus_rtu, &bl_modbus_ascii,
#if __has_include("core/bus/profibus/profibus.h")
    &bl_profibus,
#endif
#if __has_include("core/bus/pac_serial/pac_serial.h")
    &bl_pac_serial,
#endif
#if __has_include("core/bus/easy/easy.h")
    &bl_easy,
#endif
#if __has_include("core/bus/interbus/interbus.h")
    &bl_interbus,
#endif
    NULL,
};

const BlProfile *const bl_profiles[] = {
#if __has_include("core/device/iai/iai.h")
    &bl_iai,
#endif
#if __has_include("core/device/pac/pac.h")
    &bl_pac,
#endif
#if __has_include("core/device/pac_ibs/pac_ibs.h")
    &bl_pac_ibs,
#endif
#if __has_include("core/device/compax/compax.h")
    &bl_compax,
#endif
#if __has_include("core/device/map/map.h")
    &bl_map,
#endif
    NULL,
};
