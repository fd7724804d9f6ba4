/* Wireshark's headers, and what differs between its releases. Only 4.0 is built and tested. */
#pragma once

#include <ws_version.h>

#include <epan/packet.h>

#include <epan/expert.h>
#include <epan/prefs.h>
#include <epan/tap.h>

#define WIRESHARK_AT_LEAST(major, minor)                                                                               \
    (WIRESHARK_VERSION_MAJOR * 100 + WIRESHARK_VERSION_MINOR >= (major)*100 + (minor))

#if WIRESHARK_AT_LEAST(4, 4)
typedef bool PrefBool;
#define UNREGISTERED 0
#else
typedef gboolean PrefBool;
#define UNREGISTERED (-1)
#endif
