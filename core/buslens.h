/* The public interface of the buslens library. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* Nanoseconds on the capture's own clock. */
typedef int64_t BlTime;
#define BL_NO_TIME    INT64_MIN
#define BL_NO_ADDRESS (-1)

typedef enum { BL_UNKNOWN, BL_REQUEST, BL_REPLY, BL_TOKEN, BL_ECHO, BL_NOISE } BlRole;
typedef enum { BL_CHECK_NONE, BL_CHECK_OK, BL_CHECK_BAD } BlCheck;
typedef enum { BL_NOTE = 1, BL_WARNING, BL_ERROR } BlSeverity;

/* A tap on one wire hears both sides. Which side is on A or B is learnt from the traffic. */
enum { BL_CHANNEL_BOTH, BL_CHANNEL_A, BL_CHANNEL_B, BL_CHANNELS };
enum { BL_PARITY_ERROR = 1, BL_FRAMING_ERROR = 2, BL_BREAK = 4, BL_OVERRUN = 8 };

/* Bytes as a recorder delivered them. Where a chunk begins and ends need not mean anything. */
typedef struct {
    const uint8_t *bytes;
    size_t length;   /* may be 0, to report only `errors` */
    BlTime time;     /* of the first byte, or BL_NO_TIME */
    uint8_t channel; /* BL_CHANNEL_* */
    uint8_t errors;  /* what the UART reported at the first byte */
    uint32_t origin; /* the caller's own label, such as a packet number */
} BlChunk;

typedef struct BlSettings BlSettings;
typedef struct BlDecoder BlDecoder;
typedef struct BlFrame BlFrame;

/* The frame is valid until the function returns. */
typedef void (*BlFrameFn)(const BlFrame *frame, void *user);

const char *bl_role_name(BlRole role);
const char *bl_check_name(BlCheck check);
const char *bl_severity_name(BlSeverity severity);
