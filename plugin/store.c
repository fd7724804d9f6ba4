#include "plugin/plugin.h"

typedef struct {
    Entry *first, *last; /* the frames that end in it */
    guint32 continued_in;
} Packet;

static GHashTable *streams; /* by conversation */
static GArray *packets;     /* of Packet, by number */

static void free_entry(void *data)
{
    Entry *entry = data;
    g_slist_free_full(entry->later, g_free);
    g_free(entry->frame);
    g_free(entry);
}

static void free_stream(void *data)
{
    Stream *stream = data;
    bl_decoder_free(stream->decoder);
    g_ptr_array_unref(stream->entries);
    bl_settings_free(stream->settings);
    g_free(stream);
}

void store_open(void)
{
    streams = g_hash_table_new_full(NULL, NULL, NULL, free_stream);
    packets = g_array_new(FALSE, TRUE, sizeof(Packet));
}

void store_close(void)
{
    g_clear_pointer(&streams, g_hash_table_unref);
    g_clear_pointer(&packets, g_array_unref);
}

static void finish_stream(void *key G_GNUC_UNUSED, void *stream, void *user G_GNUC_UNUSED)
{
    bl_decoder_finish(((Stream *)stream)->decoder);
}

void store_finish(void)
{
    if (streams)
        g_hash_table_foreach(streams, finish_stream, NULL);
}

static Packet *packet_at(guint32 number)
{
    if (number >= packets->len)
        g_array_set_size(packets, number + 1);
    return &g_array_index(packets, Packet, number);
}

static Entry *entry_of(const Stream *stream, uint64_t number)
{
    return number > 0 && number <= stream->entries->len ? stream->entries->pdata[number - 1] : NULL;
}

static void link_back(const Stream *stream, const BlFrame *frame)
{
    Entry *request = entry_of(stream, frame->request);
    if (request)
        request->reply_in = frame->last_origin;
    for (size_t i = 0; i < frame->link_count; i++) {
        Entry *earlier = entry_of(stream, frame->links[i].number);
        Later later = {frame->links[i].later, frame->last_origin};
        if (earlier)
            earlier->later = g_slist_append(earlier->later, g_memdup2(&later, sizeof later));
    }
}

static void keep(const BlFrame *frame, void *user)
{
    Stream *stream = user;
    Entry *entry = g_new(Entry, 1);
    *entry = (Entry){bl_frame_copy(frame), stream};
    g_ptr_array_add(stream->entries, entry);
    link_back(stream, frame);

    Packet *home = packet_at(frame->last_origin);
    *(home->last ? &home->last->next_in_packet : &home->first) = entry;
    home->last = entry;
    for (guint32 number = frame->first_origin;
         number < frame->last_origin && number - frame->first_origin < BL_MAX_FRAME; number++)
        packet_at(number)->continued_in = frame->last_origin;
}

Stream *store_stream(const void *key, bool create)
{
    Stream *stream = g_hash_table_lookup(streams, key);
    if (stream || !create)
        return stream;
    stream = g_new0(Stream, 1);
    stream->settings = bl_settings_copy(preferences_settings());
    stream->decoder = bl_decoder_new(stream->settings, keep, stream);
    stream->entries = g_ptr_array_new_with_free_func(free_entry);
    bl_settings_suggest_timing(stream->settings, BL_TIMING_COARSE);
    g_hash_table_insert(streams, (void *)key, stream);
    return stream;
}

guint32 store_packet_of(const Stream *stream, uint64_t frame_number)
{
    const Entry *entry = entry_of(stream, frame_number);
    return entry ? entry->frame->last_origin : 0;
}

const Entry *store_ending_in(guint32 packet)
{
    return packet_at(packet)->first;
}

guint32 store_continued_in(guint32 packet)
{
    return packet_at(packet)->continued_in;
}
