/* A room follows temperature' = (outside - temperature) / 200, plus 0.2 degrees a second while the heater runs.
 * The heater starts off. It goes ON when the room is at or below 19 degrees, and OFF when the room is at or
 * above 21 and the heater has run for at least 15 s. The code runs every 50 ms.
 *
 * FAULT_1: the minimum on-time is 20 % long.
 * FAULT_2: the on-time is not cleared when the heater starts again. */
#include "hyconform.h"

#ifdef FAULT_1
#define MIN_ON_TICKS 360
#else
#define MIN_ON_TICKS 300
#endif

static double temperature;
static int heater, on_ticks;

static int publish(hyconform_io *io) {
    io->set(io, "temperature", temperature);
    io->set(io, "heater", heater);
    return 0;
}

int hyconform_version(void) { return HYCONFORM_VERSION; }

int hyconform_reset(hyconform_io *io) {
    temperature = io->parameter(io, "start");
    heater = on_ticks = 0;
    return publish(io);
}

int hyconform_step(hyconform_io *io, double dt) {
    if (!heater && temperature <= 19) {
        heater = 1;
#ifndef FAULT_2
        on_ticks = 0;
#endif
        io->emit(io, "ON");
    } else if (heater && ++on_ticks >= MIN_ON_TICKS && temperature >= 21) {
        heater = 0;
        io->emit(io, "OFF");
    }
    temperature += dt * ((io->input(io, "outside") - temperature) / 200 + (heater ? 0.2 : 0));
    return publish(io);
}
