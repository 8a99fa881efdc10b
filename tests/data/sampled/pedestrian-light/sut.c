/* Cars have green until a pedestrian has pressed BUTTON and green has lasted at least 8 s. Then come 3 s of
 * amber, 6 s of walk (reported as WALK) and 2 s of all red, and green returns (reported as GO). A press during
 * amber or walk is ignored; one during all red is kept for the next round. It starts at the beginning of green.
 * The code runs every 20 ms.
 *
 * FAULT_1: the walk phase is 20 % short.
 * FAULT_2: the request is never cleared. */
#include <string.h>

#include "hyconform.h"

#ifdef FAULT_1
#define WALK_TICKS 240
#else
#define WALK_TICKS 300
#endif

static enum { GREEN, AMBER, WALKING, ALL_RED } phase;
static const int phase_ticks[] = {400, 150, WALK_TICKS, 100};
static int ticks, requested;

static int publish(hyconform_io *io) {
    io->set(io, "green", phase == GREEN);
    io->set(io, "walk", phase == WALKING);
    return 0;
}

int hyconform_version(void) { return HYCONFORM_VERSION; }

int hyconform_reset(hyconform_io *io) {
    phase = GREEN;
    ticks = requested = 0;
    return publish(io);
}

int hyconform_action(hyconform_io *io, const char *name) {
    if (strcmp(name, "BUTTON") == 0 && (phase == GREEN || phase == ALL_RED)) requested = 1;
    return publish(io);
}

int hyconform_step(hyconform_io *io, double dt) {
    (void)dt;
    if (++ticks >= phase_ticks[phase] && (phase != GREEN || requested)) {
        phase = (phase + 1) % 4;
        ticks = 0;
#ifndef FAULT_2
        if (phase == AMBER) requested = 0;
#endif
        if (phase == WALKING) io->emit(io, "WALK");
        if (phase == GREEN) io->emit(io, "GO");
    }
    return publish(io);
}
