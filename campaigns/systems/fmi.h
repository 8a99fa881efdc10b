/* Makes an FMU of a small model: FMI 2 and FMI 3, co-simulation and model exchange. It returns an
 * error for any call that the standard does not allow at that point, so it also tests the importer.
 *
 * Every variable is a double in `v`, at its value reference. The states come first, and their rates
 * next. Before including this, a model defines VARIABLES, STATES, INDICATORS and FIRST_DISCRETE, from
 * which on variables change only at events. It then defines the functions declared below. */
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef _WIN32
#define EXPORT __declspec(dllexport)
#define URI_START "file:///"
#else
#define EXPORT
#define URI_START "file://"
#endif

enum { OK = 0, ERROR = 3 };
enum { NEW = 1, STARTING = 2, EVENT = 4, FLOWING = 8, STEPPING = 16, ENDED = 32 };
#define RUNNING (EVENT | FLOWING | STEPPING)

typedef void (*Logger2)(void *, const char *, int, const char *, const char *, ...);
typedef void (*Logger3)(void *, int, const char *, const char *);

typedef struct {
    double v[VARIABLES], time, next_event;
    int state;
    bool is_stepped;
    char resources[1024];
    Logger2 log2;
    Logger3 log3;
} Fmu;

static void set_defaults(Fmu *m);
static int initialise(Fmu *m);
static void compute(Fmu *m, double indicators[INDICATORS]);
static int handle_event(Fmu *m);

static int fail(Fmu *m, const char *what, int number) {
    char text[200];
    snprintf(text, sizeof text, "%s (%d) at %.2f", what, number, m->time);
    if (m->log2) m->log2(NULL, "fmu", ERROR, "error", "%s (%d) at %.2f", what, number, m->time);
    if (m->log3) m->log3(NULL, ERROR, "error", text);
    return ERROR;
}

#define ALLOWED(states) if (!(m->state & (states))) return fail(m, __func__, m->state)

static int reset(Fmu *m) {
    memset(m->v, 0, sizeof m->v);
    m->time = 0, m->next_event = INFINITY, m->state = NEW;
    set_defaults(m);
    return OK;
}

static Fmu *instantiate(bool is_stepped, const char *resources) {
#ifdef ONLY_ONCE
    static int instances;
    if (instances++) return NULL;
#endif
    Fmu *m = calloc(1, sizeof *m);
    m->is_stepped = is_stepped;
    snprintf(m->resources, sizeof m->resources, "%s", resources ? resources : "");
    reset(m);
    return m;
}

static int move(Fmu *m, int from, int to) {
    ALLOWED(from);
    m->state = to;
    return OK;
}

static int end_start(Fmu *m) { return move(m, STARTING, m->is_stepped ? STEPPING : EVENT) ? ERROR : initialise(m); }

static int read_all(Fmu *m, double *to, size_t from, size_t count) {
    double indicators[INDICATORS];
    ALLOWED(STARTING | RUNNING | ENDED);
    compute(m, indicators);
    memcpy(to, from == VARIABLES ? indicators : m->v + from, count * sizeof *to);
    return OK;
}

static int write_one(Fmu *m, unsigned reference, double value) {
    ALLOWED(NEW | STARTING | EVENT | STEPPING | (reference < FIRST_DISCRETE || value == m->v[reference] ? FLOWING : 0));
    m->v[reference] = value;
    return OK;
}

static int set_point(Fmu *m, double time, const double *states, size_t count) {
    ALLOWED(FLOWING | (count ? 0 : EVENT));
    m->time = time;
    for (size_t i = 0; i < count; i++) m->v[i] = states[i];
    return OK;
}

/* Euler steps of a millisecond, with events looked for after each. */
static int do_step(Fmu *m, double time, double dt) {
    double indicators[INDICATORS];
    int parts = (int)ceil(dt / 1e-3 - 1e-9);
    ALLOWED(STEPPING);
    if (fabs(time - m->time) > 1e-9) return fail(m, "the step starts elsewhere", 0);
    for (int part = 0; !handle_event(m); part++) {
        if (part == parts) return OK;
        compute(m, indicators);
        for (int i = 0; i < STATES; i++) m->v[i] += dt / parts * m->v[STATES + i];
        m->time = time + dt * (part + 1) / parts;
    }
    return ERROR;
}

static int update(Fmu *m) {
    ALLOWED(EVENT);
    return handle_event(m);
}

#define ACCESS(get, set, type, ...) \
    EXPORT int get(Fmu *m, const unsigned *references, size_t count, type *values __VA_ARGS__) { \
        double value; \
        for (size_t i = 0; i < count; values[i++] = (type)value) \
            if (read_all(m, &value, references[i], 1)) return ERROR; \
        return OK; \
    } \
    EXPORT int set(Fmu *m, const unsigned *references, size_t count, const type *values __VA_ARGS__) { \
        for (size_t i = 0; i < count; i++) \
            if (write_one(m, references[i], (double)values[i])) return ERROR; \
        return OK; \
    }

#define SHARED(fmi) \
    EXPORT void fmi##FreeInstance(Fmu *m) { free(m); } \
    EXPORT int fmi##Reset(Fmu *m) { return reset(m); } \
    EXPORT int fmi##ExitInitializationMode(Fmu *m) { return end_start(m); } \
    EXPORT int fmi##Terminate(Fmu *m) { return move(m, RUNNING, ENDED); } \
    EXPORT int fmi##EnterEventMode(Fmu *m) { return move(m, FLOWING | EVENT, EVENT); } \
    EXPORT int fmi##EnterContinuousTimeMode(Fmu *m) { return move(m, EVENT, FLOWING); } \
    EXPORT int fmi##SetTime(Fmu *m, double time) { return set_point(m, time, NULL, 0); } \
    EXPORT int fmi##SetContinuousStates(Fmu *m, const double *x, size_t n) { return set_point(m, m->time, x, n); } \
    EXPORT int fmi##GetContinuousStates(Fmu *m, double *x, size_t n) { return read_all(m, x, 0, n); } \
    EXPORT int fmi##GetEventIndicators(Fmu *m, double *z, size_t n) { return read_all(m, z, VARIABLES, n); } \
    EXPORT int fmi##GetNominalsOfContinuousStates(Fmu *m, double *x, size_t n) { \
        while (n) x[--n] = 1; \
        return OK; \
    }

SHARED(fmi2)
ACCESS(fmi2GetReal, fmi2SetReal, double)
ACCESS(fmi2GetInteger, fmi2SetInteger, int)
ACCESS(fmi2GetBoolean, fmi2SetBoolean, int)

/* Turns each %XX of a URI into its byte. */
static void unescape(char *text) {
    unsigned byte;
    for (char *to = text; (*to = *text); to++, text++)
        if (*text == '%' && sscanf(text + 1, "%2x", &byte) == 1) *to = (char)byte, text += 2;
}

EXPORT Fmu *fmi2Instantiate(const char *name, int kind, const char *guid, const char *uri, const Logger2 *callbacks, int visible, int logs) {
    Fmu *m = instantiate(kind == 1, uri + strlen(URI_START));
    if (m) m->log2 = *callbacks, unescape(m->resources), strcat(m->resources, "/");
    return m;
}
EXPORT int fmi2SetupExperiment(Fmu *m, int has_tolerance, double tolerance, double start, int has_stop, double stop) { return move(m, NEW, NEW); }
EXPORT int fmi2EnterInitializationMode(Fmu *m) { return move(m, NEW, STARTING); }
EXPORT int fmi2DoStep(Fmu *m, double time, double dt, int is_final) { return do_step(m, time, dt); }
EXPORT int fmi2GetDerivatives(Fmu *m, double *rates, size_t n) { return read_all(m, rates, STATES, n); }
EXPORT int fmi2CompletedIntegratorStep(Fmu *m, int is_final, int *event, int *end) {
    *event = *end = 0;
    return move(m, FLOWING, FLOWING);
}
typedef struct { int again, end, new_nominals, new_states, has_next; double next; } EventInfo;
EXPORT int fmi2NewDiscreteStates(Fmu *m, EventInfo *info) {
    int status = update(m);
    *info = (EventInfo){0, 0, 0, 1, isfinite(m->next_event), m->next_event};
    return status;
}

SHARED(fmi3)
ACCESS(fmi3GetFloat64, fmi3SetFloat64, double, , size_t n)
ACCESS(fmi3GetInt32, fmi3SetInt32, int32_t, , size_t n)
ACCESS(fmi3GetInt64, fmi3SetInt64, int64_t, , size_t n)
ACCESS(fmi3GetBoolean, fmi3SetBoolean, bool, , size_t n)

EXPORT Fmu *fmi3InstantiateModelExchange(const char *name, const char *token, const char *path, bool visible, bool logs, void *own, Logger3 log) {
    Fmu *m = instantiate(false, path);
    if (m) m->log3 = log;
    return m;
}
EXPORT Fmu *fmi3InstantiateCoSimulation(const char *name, const char *token, const char *path, bool visible, bool logs, bool events,
                                        bool early, const unsigned *wanted, size_t count, void *own, Logger3 log, void *between) {
    Fmu *m = instantiate(true, path);
    if (m) m->log3 = log;
    return m;
}
EXPORT int fmi3EnterInitializationMode(Fmu *m, bool has_tolerance, double tolerance, double start, bool has_stop, double stop) { return move(m, NEW, STARTING); }
EXPORT int fmi3GetNumberOfContinuousStates(Fmu *m, size_t *n) { return *n = STATES, OK; }
EXPORT int fmi3GetNumberOfEventIndicators(Fmu *m, size_t *n) { return *n = INDICATORS, OK; }
EXPORT int fmi3GetContinuousStateDerivatives(Fmu *m, double *rates, size_t n) { return read_all(m, rates, STATES, n); }
EXPORT int fmi3DoStep(Fmu *m, double time, double dt, bool is_final, bool *event, bool *end, bool *early, double *reached) {
    *event = *end = *early = false, *reached = time + dt;
    return do_step(m, time, dt);
}
EXPORT int fmi3CompletedIntegratorStep(Fmu *m, bool is_final, bool *event, bool *end) {
    *event = *end = false;
    return move(m, FLOWING, FLOWING);
}
EXPORT int fmi3UpdateDiscreteStates(Fmu *m, bool *again, bool *end, bool *new_nominals, bool *new_states, bool *has_next, double *next) {
    int status = update(m);
    *again = *end = *new_nominals = false, *new_states = true, *has_next = isfinite(m->next_event), *next = m->next_event;
    return status;
}

EXPORT const char *fmi2GetVersion(void) { return "2.0"; }
EXPORT const char *fmi2GetTypesPlatform(void) { return "default"; }
EXPORT const char *fmi3GetVersion(void) { return "3.0"; }
EXPORT Fmu *fmi3InstantiateScheduledExecution(void) { return NULL; }

/* The standard has an FMU export every function, also those for what it does not offer. */
#define NO(name) EXPORT int fmi##name(Fmu *m) { return fail(m, "fmi" #name " is not offered", 0); }
NO(2CancelStep) NO(2DeSerializeFMUstate) NO(2FreeFMUstate) NO(2GetBooleanStatus) NO(2GetDirectionalDerivative)
NO(2GetFMUstate) NO(2GetIntegerStatus) NO(2GetRealOutputDerivatives) NO(2GetRealStatus) NO(2GetStatus)
NO(2GetString) NO(2GetStringStatus) NO(2SerializeFMUstate) NO(2SerializedFMUstateSize) NO(2SetDebugLogging)
NO(2SetFMUstate) NO(2SetRealInputDerivatives) NO(2SetString) NO(3ActivateModelPartition)
NO(3DeserializeFMUState) NO(3EnterConfigurationMode) NO(3EnterStepMode) NO(3EvaluateDiscreteStates)
NO(3ExitConfigurationMode) NO(3FreeFMUState) NO(3GetAdjointDerivative) NO(3GetBinary) NO(3GetClock)
NO(3GetDirectionalDerivative) NO(3GetFMUState) NO(3GetFloat32) NO(3GetInt16) NO(3GetInt8)
NO(3GetIntervalDecimal) NO(3GetIntervalFraction) NO(3GetNumberOfVariableDependencies)
NO(3GetOutputDerivatives) NO(3GetShiftDecimal) NO(3GetShiftFraction) NO(3GetString) NO(3GetUInt16)
NO(3GetUInt32) NO(3GetUInt64) NO(3GetUInt8) NO(3GetVariableDependencies) NO(3SerializeFMUState)
NO(3SerializedFMUStateSize) NO(3SetBinary) NO(3SetClock) NO(3SetDebugLogging) NO(3SetFMUState) NO(3SetFloat32)
NO(3SetInt16) NO(3SetInt8) NO(3SetIntervalDecimal) NO(3SetIntervalFraction) NO(3SetShiftDecimal)
NO(3SetShiftFraction) NO(3SetString) NO(3SetUInt16) NO(3SetUInt32) NO(3SetUInt64) NO(3SetUInt8)
