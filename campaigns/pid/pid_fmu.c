/* The controller as an FMU for co-simulation. */
enum { SETPOINT, MEASURED, OUT, INTEGRAL, LAST_Y, UPDATES, VARIABLES };
enum { STATES = 0, INDICATORS = 1, FIRST_DISCRETE = 0 };
#include "fmi.h"
#include "pid.h"

static void set_defaults(Fmu *m) {}

static int initialise(Fmu *m) { return OK; }

static void compute(Fmu *m, double indicators[INDICATORS]) {}

/* It updates once time has left a tick, when the inputs are those of the step that starts there. */
static int handle_event(Fmu *m) {
    if (m->time < m->v[UPDATES] * PERIOD + 1e-6) return OK;
    Pid pid = {m->v[INTEGRAL], m->v[LAST_Y]};
    m->v[OUT] = pid_update(&pid, m->v[SETPOINT], m->v[MEASURED]);
    m->v[INTEGRAL] = pid.integral;
    m->v[LAST_Y] = pid.last_y;
    m->v[UPDATES]++;
    return OK;
}
