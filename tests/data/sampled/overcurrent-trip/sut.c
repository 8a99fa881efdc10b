/* A breaker keeps a thermal image, heat' = current^2 - heat / 2, from 0. It opens with OVERLOAD when the heat
 * reaches 50, and with SHORT when the current has been above 9 A for 100 ms without a break. While it is open no
 * current flows, and the heat decays. RESET closes it again if the heat is below 20, and is ignored otherwise.
 * The code runs every 2 ms.
 *
 * FAULT_1: the overload limit is 5 % high.
 * FAULT_2: the short-circuit delay is 20 % long. */
#include <string.h>

#include "hyconform.h"

#ifdef FAULT_1
#define HEAT_LIMIT 52.5f
#else
#define HEAT_LIMIT 50.0f
#endif
#ifdef FAULT_2
#define SHORT_TICKS 60
#else
#define SHORT_TICKS 50
#endif

static float heat;
static int closed, high_ticks;

static int publish(hyconform_io *io) {
    io->set(io, "heat", heat);
    io->set(io, "closed", closed);
    return 0;
}

int hyconform_version(void) { return HYCONFORM_VERSION; }

int hyconform_reset(hyconform_io *io) {
    heat = 0;
    closed = 1;
    high_ticks = 0;
    return publish(io);
}

int hyconform_action(hyconform_io *io, const char *name) {
    if (strcmp(name, "RESET") == 0 && heat < 20.0f) closed = 1;
    return publish(io);
}

int hyconform_step(hyconform_io *io, double dt) {
    float current = closed ? (float)io->input(io, "current") : 0.0f;
    heat += (float)dt * (current * current - 0.5f * heat);
    high_ticks = current > 9.0f ? high_ticks + 1 : 0;
    if (closed && (high_ticks >= SHORT_TICKS || heat >= HEAT_LIMIT)) {
        io->emit(io, high_ticks >= SHORT_TICKS ? "SHORT" : "OVERLOAD");
        closed = 0;
        high_ticks = 0;
    }
    return publish(io);
}
