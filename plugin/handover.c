/* Calls Wireshark's own dissectors, so that the display filters that users already have keep matching.
 * Each wants its context in a form of its own, which is the one thing here that is specific to a protocol. */
#include "plugin/plugin.h"

#include <epan/dissectors/packet-mbtcp.h>
#include <epan/exceptions.h>

typedef union {
    modbus_data_t modbus;
} Context;

static void modbus_context(const BlFrame *frame, Context *context)
{
    context->modbus = (modbus_data_t){.packet_type = frame->role == BL_REPLY ? RESPONSE_PACKET : QUERY_PACKET,
                                      .unit_id = (guint8)frame->address};
}

static const struct {
    const char *dissector;
    void (*fill)(const BlFrame *frame, Context *context);
} adapters[] = {
    {"modbus", modbus_context},
};

void hand_over(const char *dissector, const BlFrame *frame, tvbuff_t *payload, packet_info *pinfo, proto_tree *tree)
{
    Context context = {0};
    dissector_handle_t handle = find_dissector(dissector);
    if (!handle)
        return;
    for (size_t i = 0; i < G_N_ELEMENTS(adapters); i++)
        if (strcmp(adapters[i].dissector, dissector) == 0)
            adapters[i].fill(frame, &context);

    /* The columns are ours. So is the verdict on a frame that the other dissector cannot read. */
    gboolean writable = col_get_writable(pinfo->cinfo, -1);
    const char *protocol = pinfo->current_proto;
    col_set_writable(pinfo->cinfo, -1, FALSE);
    TRY
    {
        call_dissector_only(handle, payload, pinfo, tree, &context);
    }
    CATCH_NONFATAL_ERRORS
    {
        pinfo->current_proto = protocol;
    }
    ENDTRY;
    col_set_writable(pinfo->cinfo, -1, writable);
}
