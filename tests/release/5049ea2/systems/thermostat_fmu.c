/* The thermostat as an FMU. Like most, it has only signals, and units of its own: kelvin. */
enum { ROOM, RATE, START_AT, FAULTY, BUTTON, HEATER, VARIABLES };
enum { STATES = 1, INDICATORS = 1, FIRST_DISCRETE = START_AT };
#include "fmi.h"

static const double FREEZING = 273.15;

static void set_defaults(Fmu *m) { m->v[START_AT] = FREEZING + 5; }

static int initialise(Fmu *m) {
    m->v[ROOM] = m->v[START_AT];
    m->v[HEATER] = 1;
    return OK;
}

static void compute(Fmu *m, double indicators[INDICATORS]) {
    m->v[RATE] = FREEZING + 20 * m->v[HEATER] - m->v[ROOM];
    indicators[0] = m->v[ROOM] - (FREEZING + 18.1);
}

static int handle_event(Fmu *m) {
    /* The planted fault: a very low reading is taken for a dead sensor. */
    if (m->v[BUTTON] && !(m->v[FAULTY] && m->v[ROOM] < FREEZING + 0.25)) m->v[HEATER] = 1;
    if (m->v[ROOM] > FREEZING + 18.1) m->v[HEATER] = 0;
    return OK;
}
