/* A button is debounced: its new level counts once it has lasted 50 ms without a break, and PRESS or RELEASE is
 * then reported. If the button still counts as pressed 800 ms after PRESS, LONG is reported, once for each
 * press. It starts released. The code runs every millisecond.
 *
 * FAULT_1: the long press takes 20 % longer.
 * FAULT_2: the hold counter is not cleared by a new press. */
#include "hyconform.h"

#ifdef FAULT_1
#define LONG_TICKS 960
#else
#define LONG_TICKS 800
#endif
#define DEBOUNCE_TICKS 50

static int pressed, differing_ticks, held_ticks;

static int publish(hyconform_io *io) {
    io->set(io, "pressed", pressed);
    return 0;
}

int hyconform_version(void) { return HYCONFORM_VERSION; }

int hyconform_reset(hyconform_io *io) {
    pressed = differing_ticks = held_ticks = 0;
    return publish(io);
}

int hyconform_step(hyconform_io *io, double dt) {
    (void)dt;
    int raw = io->input(io, "button") > 0.5;
    if (pressed && ++held_ticks == LONG_TICKS) io->emit(io, "LONG");
    if (raw == pressed) {
        differing_ticks = 0;
    } else if (++differing_ticks >= DEBOUNCE_TICKS) {
        differing_ticks = 0;
        pressed = raw;
#ifndef FAULT_2
        held_ticks = 0;
#endif
        io->emit(io, pressed ? "PRESS" : "RELEASE");
    }
    return publish(io);
}
