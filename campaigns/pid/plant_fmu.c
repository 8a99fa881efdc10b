/* The plant as an FMU for co-simulation. It keeps its input of each millisecond of the dead time. */
enum { DEAD_TIME_MS = 500, SLOTS = DEAD_TIME_MS + 1 };
enum { Y, RATE, U, DELAYED, HISTORY, VARIABLES = HISTORY + SLOTS };
enum { STATES = 1, INDICATORS = 1, FIRST_DISCRETE = DELAYED };
#include "fmi.h"

static const double LAG = 2;

static void set_defaults(Fmu *m) {}

static int initialise(Fmu *m) { return OK; }

static void compute(Fmu *m, double indicators[INDICATORS]) { m->v[RATE] = (m->v[DELAYED] - m->v[Y]) / LAG; }

static int handle_event(Fmu *m) {
    long now = lround(m->time * 1000);
    m->v[HISTORY + now % SLOTS] = m->v[U];
    m->v[DELAYED] = m->v[HISTORY + (now + 1) % SLOTS];
    return OK;
}
