/* Feeds packets to the core on the first pass, and shows each frame in the packet where it ends.
 *
 * The core may need later packets to be sure of a frame. On the first pass, which is the only one of tshark
 * without -2, a frame is therefore shown in the packet that made it certain. */
#include "plugin/plugin.h"

#include <epan/conversation.h>
#include <wiretap/wtap.h>

#include "core/container/rtac.h"

static dissector_handle_t stream_handle;

static BlBytes bytes_of(tvbuff_t *tvb)
{
    guint length = tvb_captured_length(tvb);
    return length ? bl_bytes(tvb_get_ptr(tvb, 0, (gint)length), length) : BL_NOWHERE;
}

static BlChunk chunk_of(const packet_info *pinfo, BlBytes bytes)
{
    bool stamped = pinfo->presence_flags & PINFO_HAS_TS && pinfo->abs_ts.secs >= 0 && pinfo->abs_ts.secs <= UINT32_MAX;
    return (BlChunk){bytes.data, bytes.size, stamped ? BL_S(pinfo->abs_ts.secs) + pinfo->abs_ts.nsecs : BL_NO_TIME,
                     .origin = pinfo->num};
}

static bool is_encapsulated(const packet_info *pinfo, int encapsulation)
{
    return pinfo->rec->rec_type == REC_TYPE_PACKET && pinfo->rec->rec_header.packet_header.pkt_encap == encapsulation;
}

static bool is_rtac(const packet_info *pinfo)
{
    return is_encapsulated(pinfo, WTAP_ENCAP_RTAC_SERIAL);
}

/* Each connection to a serial device server is a bus of its own, and its two directions are two channels. */
static Stream *stream_for(packet_info *pinfo, uint8_t *channel)
{
    if (pinfo->ptype != PT_TCP && pinfo->ptype != PT_UDP)
        return store_stream(NULL, true);
    int order = pinfo->srcport != pinfo->destport ? (int)pinfo->srcport - (int)pinfo->destport
                                                  : cmp_address(&pinfo->src, &pinfo->dst);
    bool to_server = (pinfo->destport == pinfo->match_uint) != (pinfo->srcport == pinfo->match_uint)
                         ? pinfo->destport == pinfo->match_uint
                         : order > 0;
    *channel = to_server ? BL_CHANNEL_A : BL_CHANNEL_B;
    return store_stream(find_or_create_conversation(pinfo), true);
}

static void show_new_frames(const Stream *stream, guint known, tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree)
{
    for (guint i = known; i < stream->entries->len; i++)
        show_frame(stream->entries->pdata[i], tvb, pinfo, tree, i == known);
    if (known == stream->entries->len)
        show_fragment(tvb, pinfo, tree);
}

static void show_stored_frames(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree)
{
    const Entry *first = store_ending_in(pinfo->num);
    for (const Entry *entry = first; entry; entry = entry->next_in_packet)
        show_frame(entry, tvb, pinfo, tree, entry == first);
    if (!first)
        show_fragment(tvb, pinfo, tree);
}

static void feed(const BlChunk *chunk, void *decoder)
{
    bl_decoder_feed(decoder, chunk);
}

/* A packet that `buslens convert` or `buslens capture` wrote. */
static void dissect_own_packet(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree)
{
    GError *error = NULL;
    BlRecord record;
    if (!bl_record_parse(bytes_of(tvb), &record, &error)) {
        const char *reason = wmem_strdup(pinfo->pool, error->message);
        g_error_free(error);
        show_unreadable(reason, tvb, pinfo, tree);
        return;
    }
    tvbuff_t *data =
        tvb_new_subset_length(tvb, (gint)(tvb_captured_length(tvb) - record.data.size), (gint)record.data.size);
    if (PINFO_FD_VISITED(pinfo)) {
        show_stored_frames(data, pinfo, tree);
        return;
    }
    Stream *stream = store_stream(NULL, true);
    guint known = stream->entries->len;
    bool first = !stream->records.started;
    bl_record_configure(&stream->records, &record, stream->settings, NULL);
    if (first)
        catalog_add_profiles(stream->settings);
    bl_record_replay(&record, pinfo->num, feed, stream->decoder);
    show_new_frames(stream, known, data, pinfo, tree);
}

static int dissect_stream(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data G_GNUC_UNUSED)
{
    if (pinfo->flags.in_error_pkt)
        return 0; /* quoted by ICMP: these bytes have been seen already */
    if (is_encapsulated(pinfo, WTAP_ENCAP_WIRESHARK_UPPER_PDU) && bl_is_record(bytes_of(tvb))) {
        dissect_own_packet(tvb, pinfo, tree);
        return (int)tvb_captured_length(tvb);
    }
    if (PINFO_FD_VISITED(pinfo)) {
        show_stored_frames(tvb, pinfo, tree);
        return (int)tvb_captured_length(tvb);
    }
    BlChunk chunk = chunk_of(pinfo, bytes_of(tvb));
    Stream *stream = stream_for(pinfo, &chunk.channel);
    guint known = stream->entries->len;
    if (is_rtac(pinfo))
        bl_rtac_read(bytes_of(tvb_get_ds_tvb(tvb)), &chunk);
    bl_decoder_feed(stream->decoder, &chunk);
    show_new_frames(stream, known, tvb, pinfo, tree);
    return (int)tvb_captured_length(tvb);
}

/* Wireshark's RTAC dissector passes on only packets with data, and an error event has none. */
static int dissect_rtac_event(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data G_GNUC_UNUSED)
{
    if (!is_rtac(pinfo) || tvb_captured_length(tvb) != BL_RTAC_HEADER)
        return 0;
    dissector_table_t table = find_dissector_table("rtacser.data");
    if (!table || dissector_get_payload_handle(table) != stream_handle)
        return 0;
    BlChunk chunk = chunk_of(pinfo, BL_NOWHERE);
    if (!PINFO_FD_VISITED(pinfo) && bl_rtac_read(bytes_of(tvb), &chunk))
        bl_decoder_feed(store_stream(NULL, true)->decoder, &chunk);
    else if (store_ending_in(pinfo->num))
        show_stored_frames(tvb, pinfo, tree);
    return 0;
}

void dissect_register(void)
{
    stream_handle = register_dissector("buslens", dissect_stream, proto_buslens);
    register_postdissector(create_dissector_handle(dissect_rtac_event, proto_buslens));
}

void dissect_hand_off(void)
{
    dissector_add_for_decode_as("rtacser.data", stream_handle);
    dissector_add_for_decode_as("tcp.port", stream_handle);
    dissector_add_for_decode_as("udp.port", stream_handle);
}
