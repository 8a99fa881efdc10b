/* A tiny FMU of FMI 2 and 3, for co-simulation and model exchange. A model defines some of the macros
 * below, and then includes this. Each is a statement that may return a status: 2 is Discard, 3 Error.
 *
 * Every number is a double in `v`, at its value reference, and an array goes on from there.
 * Reference 0 is the input u, 1 the output y and 2 the state x. */
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef void (*Log2)(void *, const char *, int, const char *, const char *, ...);
typedef void (*Log3)(void *, int, const char *, const char *);
typedef struct {
    double v[64], t, t0, stop, next;
    int has_stop, logging, has_next, end;
    int uses_events, may_return_early, in_event, has_event, returns_early, is_configured;
    char *only_category;
    Log2 log2;
    Log3 log3;
} M;
#define U (m->v[0])
#define Y (m->v[1])
#define X (m->v[2])

#ifndef START /* when it is instantiated */
#define START
#endif
#ifndef INIT /* when its initialisation ends */
#define INIT
#endif
#ifndef OUT /* before the variable `r` is read */
#define OUT Y = X
#endif
#ifndef RATE /* an expression */
#define RATE (U - X)
#endif
#ifndef STEP /* from `t` by `h` */
#define STEP X += h * RATE
#endif
#ifndef SET /* before the variable `r` gets `value` */
#define SET
#endif
#ifndef TEXT /* when it is given `text` */
#define TEXT
#endif
#ifndef SETX /* before the state gets `x[0]` */
#define SETX
#endif
#ifndef INDICATOR /* sets `z[0]` */
#define INDICATOR
#endif
#ifndef EVENT
#define EVENT
#endif
#ifndef TICK /* when the clock `r` is activated */
#define TICK
#endif
#ifndef TERMINATE
#define TERMINATE
#endif
#ifndef FREE
#define FREE
#endif

static M *make(int logging) { M *m = calloc(1, sizeof *m); m->logging = logging; START; return m; }
static int init(M *m) { m->in_event = m->uses_events; INIT; return 0; }
static int step(M *m, double t, double h) { if (m->in_event) return 3; m->t = t + h; STEP; return 0; }
static int set(M *m, unsigned r, double value) { SET; m->v[r] = value; return 0; }
static int set_text(M *m, const char *text) { TEXT; return 0; }
static double get(M *m, unsigned r) { OUT; return m->v[r]; }
static int set_state(M *m, const double *x) { SETX; X = x[0]; return 0; }
static int indicate(M *m, double *z) { INDICATOR; return 0; }
static int event(M *m) { if (!m->in_event) return 3; EVENT; return 0; }
static int tick(M *m, unsigned r) { if (!m->in_event) return 3; TICK; return 0; }
static int terminate(M *m) { TERMINATE; return 0; }

#define BOTH(fmi) \
    void fmi##FreeInstance(M *m) { FREE; free(m); } \
    int fmi##Terminate(M *m) { return terminate(m); } \
    int fmi##ExitInitializationMode(M *m) { return init(m); } \
    int fmi##EnterEventMode(M *m) { m->in_event = 1; return m->uses_events ? 0 : 3; } \
    int fmi##EnterContinuousTimeMode(M *m) { return m->in_event = 0; } \
    int fmi##SetTime(M *m, double t) { m->t = t; return 0; } \
    int fmi##SetContinuousStates(M *m, const double *x, size_t n) { return set_state(m, x); } \
    int fmi##GetContinuousStates(M *m, double *x, size_t n) { x[0] = X; return 0; } \
    int fmi##GetNominalsOfContinuousStates(M *m, double *x, size_t n) { x[0] = 1; return 0; } \
    int fmi##GetEventIndicators(M *m, double *z, size_t n) { return indicate(m, z); }
BOTH(fmi2)
BOTH(fmi3)

/* `count` values, of one variable. */
#define ACCESS(getter, setter, type, count, ...) \
    int getter(M *m, const unsigned *r, size_t n, type *v __VA_ARGS__) { \
        for (size_t i = 0; i < count; i++) v[i] = get(m, *r + i); \
        return 0; \
    } \
    int setter(M *m, const unsigned *r, size_t n, const type *v __VA_ARGS__) { \
        int status = 0; \
        for (size_t i = 0; i < count && !status; i++) status = set(m, *r + i, v[i]); \
        return status; \
    }
ACCESS(fmi2GetReal, fmi2SetReal, double, n)
ACCESS(fmi2GetInteger, fmi2SetInteger, int, n)
ACCESS(fmi3GetFloat64, fmi3SetFloat64, double, count, , size_t count)
ACCESS(fmi3GetUInt8, fmi3SetUInt8, uint8_t, count, , size_t count)
ACCESS(fmi3GetUInt64, fmi3SetUInt64, uint64_t, count, , size_t count)
ACCESS(fmi3GetInt64, fmi3SetInt64, int64_t, count, , size_t count)
ACCESS(fmi3GetBoolean, fmi3SetBoolean, bool, count, , size_t count)

M *fmi2Instantiate(char *name, int kind, char *guid, char *uri, Log2 *log, int visible, int logs) {
    M *m = make(logs);
    m->log2 = *log, m->uses_events = kind == 0;
    return m;
}
int fmi2SetupExperiment(M *m, int has_tolerance, double tolerance, double start, int has_stop, double stop) {
    m->t = m->t0 = start, m->has_stop = has_stop, m->stop = stop;
    return 0;
}
int fmi2SetDebugLogging(M *m, int is_on, size_t n, const char **categories) {
    m->logging = is_on, m->only_category = n == 1 ? strdup(*categories) : NULL;
    return 0;
}
int fmi2EnterInitializationMode(M *m) { return 0; }
int fmi2SetString(M *m, const unsigned *r, size_t n, const char **texts) { return set_text(m, *texts); }
int fmi2DoStep(M *m, double t, double h, int is_final) { int status = step(m, t, h); return m->end ? 2 : status; }
int fmi2GetBooleanStatus(M *m, int kind, int *value) { *value = m->end; return 0; }
int fmi2GetRealStatus(M *m, int kind, double *value) { *value = m->t; return 0; }
int fmi2GetDerivatives(M *m, double *rates, size_t n) { rates[0] = RATE; return 0; }
int fmi2CompletedIntegratorStep(M *m, int is_final, int *event, int *end) { return *event = *end = 0; }
typedef struct { int again, end, new_nominals, new_states, has_next; double next; } EventInfo;
int fmi2NewDiscreteStates(M *m, EventInfo *info) {
    int status = event(m);
    *info = (EventInfo){0, m->end, 0, 1, m->has_next, m->next};
    return status;
}

M *fmi3InstantiateCoSimulation(char *name, char *token, char *path, bool visible, bool logs, bool events, bool early,
                               void *wanted, size_t count, void *own, Log3 log, void *between) {
    M *m = make(logs);
    m->log3 = log, m->uses_events = events, m->may_return_early = early;
    return m;
}
M *fmi3InstantiateModelExchange(char *name, char *token, char *path, bool visible, bool logs, void *own, Log3 log) {
    return fmi3InstantiateCoSimulation(name, token, path, visible, logs, true, false, NULL, 0, own, log, NULL);
}
int fmi3EnterConfigurationMode(M *m) { m->is_configured = 1; return 0; }
int fmi3ExitConfigurationMode(M *m) { return m->is_configured = 0; }
int fmi3EnterInitializationMode(M *m, bool has_tolerance, double tolerance, double start, bool has_stop, double stop) {
    return fmi2SetupExperiment(m, has_tolerance, tolerance, start, has_stop, stop);
}
int fmi3SetString(M *m, const unsigned *r, size_t n, const char **texts, size_t count) { return set_text(m, texts[count - 1]); }
int fmi3GetNumberOfContinuousStates(M *m, size_t *n) { return *n = 0; }
int fmi3GetNumberOfEventIndicators(M *m, size_t *n) { return *n = 0; }
int fmi3EnterStepMode(M *m) { return m->in_event = 0; }
int fmi3SetClock(M *m, const unsigned *r, size_t n, const bool *values) {
    int status = 0;
    for (size_t i = 0; i < n && !status; i++) status = tick(m, r[i]);
    return status;
}
int fmi3GetIntervalDecimal(M *m, const unsigned *r, size_t n, double *interval, int *news) { *interval = m->v[*r]; return 0; }
int fmi3GetShiftDecimal(M *m, const unsigned *r, size_t n, double *shift) { return *shift = 0; }
int fmi3DoStep(M *m, double t, double h, bool is_final, bool *event, bool *end, bool *early, double *reached) {
    m->has_event = m->returns_early = 0;
    int status = step(m, t, h);
    *event = m->has_event, *early = m->returns_early, *end = m->end, *reached = m->t;
    return status;
}
int fmi3UpdateDiscreteStates(M *m, bool *again, bool *end, bool *new_nominals, bool *new_states, bool *has_next, double *next) {
    int status = event(m);
    *again = *new_nominals = *new_states = false, *end = m->end, *has_next = m->has_next, *next = m->next;
    return status;
}
