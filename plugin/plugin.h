/* The parts of the Wireshark plugin. Wireshark dissects on one thread and offers no context, so they keep globals. */
#pragma once

#include "core/container/record.h"
#include "core/decoder.h"
#include "plugin/compat.h"

extern int proto_buslens;

/* catalog.c: Wireshark's numbers for the core's protocols, fields and rules. */
void catalog_register(void);
void catalog_add_profiles(const BlSettings *settings); /* for the fields that files define */
bool catalog_is_wanted(proto_tree *tree);              /* whether anything looks at a field of any bus or device */
int catalog_protocol(const BlProtocol *protocol);
int catalog_field(const BlField *field); /* UNREGISTERED if there is none */
expert_field *catalog_expert(const BlFinding *finding);

/* preferences.c */
void preferences_register(void);
const BlSettings *preferences_settings(void);

/* store.c: the decoders of the open file, and the frames they have given. */
typedef struct Stream Stream;

typedef struct Entry {
    BlFrame *frame;
    const Stream *stream;
    struct Entry *next_in_packet;
    guint32 reply_in; /* a packet */
    GSList *later;    /* of Later */
} Entry;

typedef struct {
    const char *label;
    guint32 packet;
} Later;

struct Stream {
    BlSettings *settings;
    BlDecoder *decoder;
    BlRecordReader records;
    GPtrArray *entries; /* by frame number, from 0 */
};

void store_open(void);
void store_close(void);
void store_finish(void);
Stream *store_stream(const void *key, bool create);
guint32 store_packet_of(const Stream *stream, uint64_t frame_number);
const Entry *store_ending_in(guint32 packet);

/* The packet where the frame ends that takes up the whole of this one, or 0. */
guint32 store_continued_in(guint32 packet);

/* show.c */
void show_register(void);
void show_frame(const Entry *entry, tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, bool first);
void show_fragment(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree);
void show_unreadable(const char *reason, tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree);

/* tree.c: has the core describe a frame into Wireshark's tree. */
void tree_register(void);
void tree_describe(const Entry *entry, tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, GString *summary);

/* statistics.c */
extern int tap_buslens; /* its data is a BlFrame */
void statistics_register(void);

/* handover.c */
void hand_over(const char *dissector, const BlFrame *frame, tvbuff_t *payload, packet_info *pinfo, proto_tree *tree);

/* dissect.c */
void dissect_register(void);
void dissect_hand_off(void);
