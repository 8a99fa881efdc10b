/* A bouncing ball with every kind of variable and event. The file "restitution" is a resource.
 * Each 0.25 s a time event adds `stride` to `ticks`. With `trouble` it misbehaves at t = 0.5. */
enum { H, V, H_RATE, V_RATE, LIFT, START, RESTITUTION, TROUBLE, STRIDE, COUNTING, TICKS, PHASE, HAS_BOUNCED, VARIABLES };
enum { STATES = 2, INDICATORS = 1, FIRST_DISCRETE = START };
#include "fmi.h"

static void set_defaults(Fmu *m) { m->v[START] = m->v[STRIDE] = m->v[COUNTING] = m->v[TROUBLE] = 1; }

static int initialise(Fmu *m) {
    char path[1100];
    snprintf(path, sizeof path, "%srestitution", m->resources);
    FILE *file = fopen(path, "r");
    if (!file || fscanf(file, "%lf", &m->v[RESTITUTION]) != 1) return fail(m, "no resource", 0);
    fclose(file);
    m->v[H] = m->v[START], m->v[PHASE] = 1, m->next_event = 0.25;
    return OK;
}

static void compute(Fmu *m, double indicators[INDICATORS]) {
    m->v[H_RATE] = m->v[V];
    m->v[V_RATE] = m->v[LIFT] - 9.81;
    indicators[0] = m->v[H];
}

static int handle_event(Fmu *m) {
    if (m->v[H] <= 0 && m->v[V] < 0) {
        m->v[H] = 1e-12, m->v[V] *= -m->v[RESTITUTION];
        m->v[HAS_BOUNCED] = 1, m->v[PHASE] = 3 - m->v[PHASE];
    }
    if (m->time >= m->next_event - 1e-9) {
        m->v[TICKS] += m->v[COUNTING] * m->v[STRIDE];
        m->next_event += 0.25;
    }
    if (m->time > 0.5 - 1e-9 && m->v[TROUBLE] == 2) return fail(m, "out of range", 42);
    if (m->time > 0.5 - 1e-9 && m->v[TROUBLE] == 3) abort();
    return OK;
}
