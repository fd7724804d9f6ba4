/* pcap and pcapng files, through libpcap. */
#include <pcap/pcap.h>

#include "analyzer/input/link.h"
#include "core/container/rtac.h"

static bool plain_packet(Input *input, void *state G_GNUC_UNUSED, BlBytes packet, BlTime time,
                         GError **error G_GNUC_UNUSED)
{
    input_deliver(input, &(BlChunk){packet.data, packet.size, time});
    return true;
}

static void *start_rtac(Input *input, int type G_GNUC_UNUSED)
{
    input->settings->keeps_uart_errors = true;
    return NULL;
}

static bool rtac_packet(Input *input, void *state G_GNUC_UNUSED, BlBytes packet, BlTime time, GError **error)
{
    BlChunk chunk = {.time = time};
    if (!bl_rtac_read(packet, &chunk))
        return bl_fail(error, "it is shorter than an RTAC header");
    input_deliver(input, &chunk);
    return true;
}

static const Link user_link = {DLT_USER0, DLT_USER15, "pcap", .packet = plain_packet};
static const Link frame_link = {DLT_PROFIBUS_DL, DLT_PROFIBUS_DL, "pcap", .packet = plain_packet};
static const Link rtac_link = {DLT_RTAC_SERIAL, DLT_RTAC_SERIAL, "RTAC pcap", start_rtac, rtac_packet};

static const Link *const links[] = {&user_link,   &frame_link,         &rtac_link,   &exported_link,
                                    &usbmon_link, &usbmon_mapped_link, &usbpcap_link};

static const Link *link_for(int type, GError **error)
{
    for (size_t i = 0; i < G_N_ELEMENTS(links); i++)
        if (links[i]->first_type <= type && type <= links[i]->last_type)
            return links[i];
    const char *name = pcap_datalink_val_to_description(type);
    bl_fail(error, "this is a capture of %s (link type %d), not of a serial line", name ? name : "an unknown kind",
            type);
    return NULL;
}

static bool recognise(BlBytes head)
{
    static const uint32_t magics[] = {0xA1B2C3D4, 0xA1B23C4D, 0xA1B2CD34, 0x0A0D0D0A};
    bool ng = bl_be32(head, 0) == 0x0A0D0D0A;
    if (ng && head.size >= 12 && bl_be32(head, 8) != 0x1A2B3C4D && bl_le32(head, 8) != 0x1A2B3C4D)
        return false; /* text that begins with empty lines */
    for (size_t i = 0; i < G_N_ELEMENTS(magics); i++)
        if (bl_be32(head, 0) == magics[i] || bl_le32(head, 0) == magics[i])
            return true;
    return false;
}

static BlTime time_of(const struct pcap_pkthdr *header)
{
    bool sane = header->ts.tv_sec >= 0 && header->ts.tv_sec <= UINT32_MAX;
    return sane ? BL_S(header->ts.tv_sec) + header->ts.tv_usec : BL_NO_TIME; /* tv_usec holds nanoseconds here */
}

typedef struct {
    Input *input;
    pcap_t *pcap;
    const Link *link;
    void *state;
    uint64_t packets, shortened;
    GError *error;
} Reading;

static void on_packet(u_char *user, const struct pcap_pkthdr *header, const u_char *data)
{
    Reading *reading = (Reading *)user;
    reading->shortened += header->caplen < header->len;
    reading->packets++;
    if (!reading->link->packet(reading->input, reading->state, bl_bytes(data, header->caplen), time_of(header),
                               &reading->error) ||
        input_stopped(reading->input))
        pcap_breakloop(reading->pcap);
}

static bool read_packets(Reading *reading, GError **error)
{
    int status = pcap_loop(reading->pcap, -1, on_packet, (u_char *)reading);
    if (reading->shortened > 0)
        input_note_cut(reading->input, "%" G_GUINT64_FORMAT " packet%s lost bytes to the capture's snapshot length",
                       reading->shortened, bl_plural(reading->shortened));
    if (reading->error) {
        g_propagate_prefixed_error(error, reading->error, "packet %" G_GUINT64_FORMAT ": ", reading->packets);
        return false;
    }
    if (status == PCAP_ERROR && feof(pcap_file(reading->pcap)))
        input_note_cut(reading->input, "the file is cut off in packet %" G_GUINT64_FORMAT, reading->packets + 1);
    else if (status == PCAP_ERROR)
        return bl_fail(error, "the file is damaged at packet %" G_GUINT64_FORMAT ": %s", reading->packets + 1,
                       pcap_geterr(reading->pcap));
    return true;
}

static bool read_link(Input *input, pcap_t *pcap, GError **error)
{
    Reading reading = {input, pcap, link_for(pcap_datalink(pcap), error)};
    if (!reading.link)
        return false;
    input->kind = reading.link->kind;
    bl_settings_suggest_timing(input->settings, BL_TIMING_COARSE);
    if (reading.link->start)
        reading.state = reading.link->start(input, pcap_datalink(pcap));
    bool read = read_packets(&reading, error);
    return (!reading.link->finish || reading.link->finish(input, reading.state, read ? error : NULL)) && read;
}

static bool read_pcap(Input *input, GError **error)
{
    char reason[PCAP_ERRBUF_SIZE];
    FILE *stream = source_stream(input->source);
    if (!stream)
        return bl_fail(error, "out of memory");
    pcap_t *pcap = pcap_fopen_offline_with_tstamp_precision(stream, PCAP_TSTAMP_PRECISION_NANO, reason);
    if (!pcap) {
        bool cut = feof(stream);
        fclose(stream);
        return cut ? bl_fail(error, "the file is cut off before its first packet")
                   : bl_fail(error, "this is no readable pcap file: %s", reason);
    }
    bool read = read_link(input, pcap, error);
    pcap_close(pcap);
    return read;
}

const Reader pcap_reader = {"pcap", recognise, read_pcap};
