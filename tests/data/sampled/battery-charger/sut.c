/* A cell has an open-circuit voltage of 3.2 V plus its state of charge (0 to 1), a resistance and a capacity of
 * 3,600 A s. It is charged at 2 A until its terminals reach 4.2 V (reported as CV), and then held at 4.2 V until
 * the current falls to 0.2 A (reported as FULL). If that has not happened 2,000 s after the start, the charger
 * reports TIMEOUT. After either, no current flows. The code runs every second.
 *
 * FAULT_1: the final current is too high by 5 % of the range.
 * FAULT_2: the timer starts again with the constant-voltage phase. */
#include "hyconform.h"

#ifdef FAULT_1
#define FINAL_CURRENT 0.3f
#else
#define FINAL_CURRENT 0.2f
#endif

static enum { CONSTANT_CURRENT, CONSTANT_VOLTAGE, STOPPED } phase;
static float charge, resistance, current;
static int seconds;

static int publish(hyconform_io *io) {
    io->set(io, "current", current);
    io->set(io, "voltage", 3.2f + charge + resistance * current);
    return 0;
}

int hyconform_version(void) { return HYCONFORM_VERSION; }

int hyconform_reset(hyconform_io *io) {
    phase = CONSTANT_CURRENT;
    charge = (float)io->parameter(io, "initial_charge");
    resistance = (float)io->parameter(io, "resistance");
    current = 2.0f;
    seconds = 0;
    return publish(io);
}

int hyconform_step(hyconform_io *io, double dt) {
    if (phase == STOPPED) return publish(io);
    charge += current * (float)dt / 3600.0f;
    seconds++;
    if (phase == CONSTANT_CURRENT && 3.2f + charge + resistance * current >= 4.2f) {
        phase = CONSTANT_VOLTAGE;
#ifdef FAULT_2
        seconds = 0;
#endif
        io->emit(io, "CV");
    }
    if (phase == CONSTANT_VOLTAGE) current = (4.2f - 3.2f - charge) / resistance;
    if (current <= FINAL_CURRENT || seconds >= 2000) {
        io->emit(io, current <= FINAL_CURRENT ? "FULL" : "TIMEOUT");
        phase = STOPPED;
        current = 0;
    }
    return publish(io);
}
