/* The interface of a shared library that hyconform tests: `sut: { library: FILE }`.
 *
 * A test is one reset followed by steps, with input actions between them. Time is simulated. Each
 * worker loads the library into a process of its own, so it may keep its state in globals. What it
 * prints is its log.
 *
 * Every function returns 0, or any other number to fail the test as a crash. */
#ifndef HYCONFORM_H
#define HYCONFORM_H

#ifdef __cplusplus
extern "C" {
#endif

/* Later versions only add to the end of hyconform_io, and still load libraries of this one. */
#define HYCONFORM_VERSION 1

#if defined(_WIN32)
#define HYCONFORM_EXPORT __declspec(dllexport)
#elif defined(__GNUC__)
#define HYCONFORM_EXPORT __attribute__((visibility("default")))
#else
#define HYCONFORM_EXPORT
#endif

/* Valid until the call that it was given to returns. */
typedef struct hyconform_io hyconform_io;
struct hyconform_io {
    void *context;
    /* The time at the start of this call. */
    double time;
    /* An unknown name ends the campaign with an error. */
    double (*parameter)(hyconform_io *io, const char *name);
    double (*input)(hyconform_io *io, const char *name);
    /* An output that the specification does not have is ignored. */
    void (*set)(hyconform_io *io, const char *name, double value);
    /* Reports an output action at the end of this call. */
    void (*emit)(hyconform_io *io, const char *action);
    /* Reports one at a time inside this step, with the outputs as they have been set so far. */
    void (*emit_at)(hyconform_io *io, double time, const char *action);
};

/* Returns HYCONFORM_VERSION. */
HYCONFORM_EXPORT int hyconform_version(void);

/* Starts a test at time 0, forgetting the last one, and sets every output. */
HYCONFORM_EXPORT int hyconform_reset(hyconform_io *io);

/* Advances by dt with the inputs held, and sets every output to its value at the end. */
HYCONFORM_EXPORT int hyconform_step(hyconform_io *io, double dt);

/* Takes an input action, in no time. Needed only if the specification has any. */
HYCONFORM_EXPORT int hyconform_action(hyconform_io *io, const char *name);

#ifdef __cplusplus
}
#endif
#endif
