/* The whole core behind one object: chunks go in, and judged frames come out. */
#pragma once

#include "core/table.h"
#include "core/tracker.h"

/* `settings` must outlive the decoder and its frames. A reader may add to them until the first chunk;
 * later, only a change of line settings has an effect. */
BlDecoder *bl_decoder_new(const BlSettings *settings, BlFrameFn emit, void *user);
void bl_decoder_free(BlDecoder *decoder);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BlDecoder, bl_decoder_free)

void bl_decoder_feed(BlDecoder *decoder, const BlChunk *chunk);

/* The bus has fallen silent: emits what was waiting for a look ahead. */
void bl_decoder_idle(BlDecoder *decoder);

/* The recording has ended: emits all the rest. */
void bl_decoder_finish(BlDecoder *decoder);

/* NULL while no protocol is recognised. */
const BlTracker *bl_decoder_tracker(const BlDecoder *decoder);

/* Adds the tables of the bus and its devices. */
void bl_decoder_report(const BlDecoder *decoder, BlTables *tables);

/* The rules that apply to this bus and its devices. */
GPtrArray *bl_decoder_rules(const BlDecoder *decoder);
