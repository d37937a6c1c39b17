#include "parallel/briefing.h"

#include <stdlib.h>
#include <string.h>

#include "base/numeric.h"
#include "parallel/protocol.h"

/* Sent in place of a size. */
static const size_t PULSE = SIZE_MAX;

static void *beat(void *argument) {
    Briefing *briefing = argument;
    double last_beat = clock_seconds();
    while (briefing->has_pulse && !briefing->has_lost_ranks) {
        protocol_nap(0.02);
        if (clock_seconds() - last_beat >= HEARTBEAT) {
            size_t pulse = PULSE;
            briefing->has_lost_ranks = !protocol_broadcast(&pulse, sizeof pulse);
            last_beat = clock_seconds();
        }
    }
    return NULL;
}

void briefing_start(Briefing *briefing, const World *world) {
    *briefing = (Briefing){.world = world, .has_pulse = world->size > 1};
    if (briefing->has_pulse && pthread_create(&briefing->pulse, NULL, beat, briefing) != 0)
        briefing->has_pulse = false;
}

bool briefing_send(Briefing *briefing, const void *bytes, size_t size, Error *error) {
    if (briefing->world->size == 1)
        return true;
    if (atomic_exchange(&briefing->has_pulse, false))
        pthread_join(briefing->pulse, NULL);
    if (size > 0) {
        briefing->copy = malloc(size);
        if (!briefing->copy)
            return error_no_memory(error);
        memcpy(briefing->copy, bytes, size);
    }
    if (briefing->has_lost_ranks || !protocol_broadcast(&size, sizeof size) ||
        (size > 0 && !protocol_broadcast(briefing->copy, size)))
        return FAIL(error, EBOC_IO_FAILURE, "a rank has been silent for %d seconds", SILENCE);
    free(briefing->copy);
    briefing->copy = NULL;
    return true;
}

bool briefing_receive(void **bytes, Error *error) {
    size_t size = PULSE;
    *bytes = NULL;
    while (size == PULSE)
        if (!protocol_broadcast(&size, sizeof size))
            return protocol_fail_for_silence(0, error);
    if (size == 0)
        return true;
    *bytes = malloc(size);
    if (!*bytes)
        return error_no_memory(error);
    return protocol_broadcast(*bytes, size) || protocol_fail_for_silence(0, error);
}
