/* The door operator of models/liftdoor.yaml. FAULT picks one of its faults, and 0 is none. */
#include <math.h>
#include <string.h>

#include "hyconform.h"

static enum { SHUT, OPENING, OPEN, CLOSING } mode;
static double gap, rate, timer, fan;
static int reopenings, beams, by_beam, close_pending;

static void publish(hyconform_io *io) {
    io->set(io, "gap", gap);
    io->set(io, "fan", fan);
}

static void start_opening(int beam) {
    mode = OPENING;
    rate = (1 - gap) / 2;
    timer = 0;
    by_beam = beam;
}

int hyconform_reset(hyconform_io *io) {
    mode = SHUT;
    gap = rate = timer = fan = 0;
    reopenings = beams = by_beam = close_pending = 0;
    publish(io);
    return 0;
}

int hyconform_action(hyconform_io *io, const char *name) {
    (void)io;
    if (!strcmp(name, "OPEN")) {
        if (FAULT == 3 && mode == CLOSING && reopenings >= 3) reopenings = 0;
        if (mode == SHUT || mode == CLOSING) start_opening(0);
        else if (mode == OPEN) timer = 0;
    } else if (!strcmp(name, "CLOSE")) {
        if (mode == OPEN) mode = CLOSING;
        if (FAULT == 4 && mode == OPENING && by_beam && timer >= 1.75) close_pending = 1;
    } else if (mode == OPEN) {
        if (!(FAULT == 2 && ++beams >= 7)) timer = 0;
    } else if (mode == CLOSING && reopenings < 3) {
        if (FAULT == 1 && reopenings == 2 && gap < 0.1) return 0;
        reopenings++;
        start_opening(1);
    }
    return 0;
}

int hyconform_step(hyconform_io *io, double dt) {
    double before = gap;
    timer += dt;
    if (mode == OPENING) {
        gap += rate * dt;
        if (timer >= 2) {
            mode = close_pending ? CLOSING : OPEN;
            gap = 1;
            timer = beams = close_pending = 0;
            io->emit(io, "OPENED");
        }
    } else if (mode == OPEN) {
        if (timer >= 3) mode = CLOSING;
    } else if (mode == CLOSING) {
        gap -= (reopenings >= 3 ? 0.125 : 0.25) * dt;
        if (gap <= 0) {
            mode = SHUT;
            gap = reopenings = 0;
            io->emit(io, "SHUT");
        }
    }
    fan += (io->input(io, "supply") * (before + gap) / 2 - fan) * (1 - exp(-dt / 2));
    publish(io);
    return 0;
}

int hyconform_version(void) { return HYCONFORM_VERSION; }
