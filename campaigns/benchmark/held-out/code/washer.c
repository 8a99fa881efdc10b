/* The programme of models/washer.yaml. FAULT picks one of its faults, and 0 is none. */
#include <math.h>
#include <string.h>

#include "hyconform.h"

static enum { IDLE, FILL, WASH, PAUSED, SPREAD, SPIN } mode;
static double water, drum, timer;
static int shakes, pauses;
static double waited; /* the time spent idle or paused */

static void enter(int next) {
    mode = next;
    timer = waited = 0;
}

static void publish(hyconform_io *io) {
    io->set(io, "water", water);
    io->set(io, "drum", drum);
}

int hyconform_reset(hyconform_io *io) {
    enter(IDLE);
    water = drum = shakes = pauses = 0;
    publish(io);
    return 0;
}

int hyconform_action(hyconform_io *io, const char *name) {
    (void)io;
    if (!strcmp(name, "START") && mode == IDLE) {
        if (!(FAULT == 2 && waited <= 0.25)) shakes = 0;
        pauses = 0;
        enter(FILL);
    } else if (!strcmp(name, "START") && mode == PAUSED) {
        if (FAULT == 3 && waited > 40) timer = 0;
        mode = WASH;
    } else if (!strcmp(name, "PAUSE") && mode == WASH) {
        if (FAULT == 4 && pauses == 1 && timer >= 9.5) return 0;
        pauses++;
        waited = 0;
        mode = PAUSED;
    } else if (!strcmp(name, "SHAKE") && mode == SPIN) {
        shakes = FAULT == 1 ? (shakes + 1) & 3 : shakes + 1;
        enter(SPREAD);
    }
    return 0;
}

int hyconform_step(hyconform_io *io, double dt) {
    double decay = exp(-2 * dt);
    double goal = mode == WASH ? 50 : mode == SPREAD ? 90 : mode != SPIN ? 0 : shakes >= 2 ? 600 : 1200;
    drum = goal + (drum - goal) * decay;
    if (mode == FILL) water += 10 * io->input(io, "tap") * dt;
    if (mode == SPREAD || mode == SPIN) water *= decay;
    if (mode == IDLE || mode == PAUSED) waited += dt;
    else timer += dt;
    publish(io);

    if (mode == FILL && timer >= 2) {
        enter(WASH);
    } else if (mode == WASH && timer >= 10) {
        enter(SPREAD);
    } else if (mode == SPREAD && timer >= 2) {
        enter(SPIN);
        io->emit(io, "SPIN");
    } else if (mode == SPIN && timer >= 5) {
        enter(IDLE);
        io->emit(io, "DONE");
    }
    return 0;
}

int hyconform_version(void) { return HYCONFORM_VERSION; }
