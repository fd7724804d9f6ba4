/* Hands Modbus transfers to device profiles, and finds out which profile a device could have. */
#include "core/bus/modbus/state.h"
#include "core/registry.h"

static void recognise(BlTracker *tracker, BlStation *station, const BlFrame *frame, const BlTransfer *transfer)
{
    for (const BlProfile *const *profile = bl_profiles; *profile; profile++) {
        const BlRegisterOps *ops = (*profile)->registers;
        BlLikeness likeness = ops && ops->recognise ? ops->recognise(frame, transfer) : BL_UNLIKE;
        if (likeness == BL_CERTAIN)
            bl_tracker_adopt(tracker, station, *profile);
        else if (likeness == BL_LIKELY && !station->profile)
            station->suggested = *profile;
    }
}

static void track_station(BlTracker *tracker, BlStation *station, BlFrame *frame, const BlTransfer *transfer)
{
    bl_frame_use_profile(frame, station);
    station->profile->registers->track(tracker, station, frame, transfer);
}

/* Every device obeys a broadcast, but only those known to exist may complain about it. */
static void track_broadcast(BlTracker *tracker, BlFrame *frame, const BlTransfer *transfer)
{
    for (int address = MB_LAST_ADDRESS; address > MB_BROADCAST; address--) {
        BlStation *station = &tracker->stations[address];
        size_t findings = frame->finding_count;
        if (station->profile)
            track_station(tracker, station, frame, transfer);
        if (!station->seen)
            frame->finding_count = findings;
    }
}

void mb_track_profiles(BlTracker *tracker, BlFrame *frame, BlBytes message, BlBytes request)
{
    BlStation *station = &tracker->stations[frame->address];
    if (!station->profile && !frame->changed && frame->address != MB_BROADCAST)
        return;

    BlTransfer transfer;
    mb_transfer(message, frame->role, request, &transfer);
    if (transfer.broadcast) {
        track_broadcast(tracker, frame, &transfer);
        return;
    }
    if (!station->profile)
        recognise(tracker, station, frame, &transfer);
    if (station->profile)
        track_station(tracker, station, frame, &transfer);
}
