/* A chopper feeds a coil, with time in milliseconds: current' = 10 - current while the switch is on, and
 * -current while it is off, from 0. The switch closes at the start of each period of 1 ms, the first at time 0.
 * It opens once the share of the period that has passed reaches the duty input, or when the current reaches 6 A,
 * which is reported as LIMIT. It then stays open for the rest of the period. The code runs 400 times a period.
 *
 * FAULT_1: the current limit is 5 % high.
 * FAULT_2: the period is 20 % long. */
#include "hyconform.h"

#ifdef FAULT_1
#define CURRENT_LIMIT 6.3
#else
#define CURRENT_LIMIT 6.0
#endif
#ifdef FAULT_2
#define PERIOD_TICKS 480
#else
#define PERIOD_TICKS 400
#endif

static double current;
static int counter, gate;

static int publish(hyconform_io *io) {
    io->set(io, "current", current);
    io->set(io, "gate", gate);
    return 0;
}

int hyconform_version(void) { return HYCONFORM_VERSION; }

int hyconform_reset(hyconform_io *io) {
    current = 0;
    counter = 0;
    gate = 1;
    return publish(io);
}

int hyconform_step(hyconform_io *io, double dt) {
    if (counter >= io->input(io, "duty") * PERIOD_TICKS) gate = 0;
    current += dt * ((gate ? 10 : 0) - current);
    if (gate && current >= CURRENT_LIMIT) {
        gate = 0;
        io->emit(io, "LIMIT");
    }
    if (++counter == PERIOD_TICKS) {
        counter = 0;
        gate = 1;
    }
    return publish(io);
}
