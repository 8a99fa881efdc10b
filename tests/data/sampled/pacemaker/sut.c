/* A demand pacemaker gives PACE when 60 / rate seconds have passed since the last beat, paced or sensed. For 250
 * ms after a beat it is refractory and ignores SENSE. Later a SENSE counts as a beat. It starts just after a
 * beat. The code runs every 2 ms.
 *
 * FAULT_1: the refractory time is 20 % long.
 * FAULT_2: a sensed beat does not restart the escape interval. */
#include <math.h>
#include <string.h>

#include "hyconform.h"

#ifdef FAULT_1
#define REFRACTORY_TICKS 150
#else
#define REFRACTORY_TICKS 125
#endif
#define TICKS_PER_MINUTE 30000

static long escape_ticks, escape_left, blank_left;

static int publish(hyconform_io *io) {
    io->set(io, "refractory", blank_left > 0);
    return 0;
}

int hyconform_version(void) { return HYCONFORM_VERSION; }

int hyconform_reset(hyconform_io *io) {
    escape_ticks = lround(TICKS_PER_MINUTE / io->parameter(io, "rate"));
    escape_left = escape_ticks;
    blank_left = REFRACTORY_TICKS;
    return publish(io);
}

int hyconform_action(hyconform_io *io, const char *name) {
    if (strcmp(name, "SENSE") == 0 && blank_left == 0) {
        blank_left = REFRACTORY_TICKS;
#ifndef FAULT_2
        escape_left = escape_ticks;
#endif
    }
    return publish(io);
}

int hyconform_step(hyconform_io *io, double dt) {
    (void)dt;
    if (blank_left > 0) blank_left--;
    if (--escape_left == 0) {
        escape_left = escape_ticks;
        blank_left = REFRACTORY_TICKS;
        io->emit(io, "PACE");
    }
    return publish(io);
}
