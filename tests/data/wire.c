/* A wire, y = u, as a program, for tests that must run where there is no Python.
 *
 *   wire WAY                 speaks the protocol, and misbehaves once u is above 5 at t >= 0.3
 *   wire batch INPUT OUTPUT  is a batch program
 *   wire sleep               neither reads nor writes; the ways `orphan` and `deserter` start it
 *   wire ctrl-c PID          presses Ctrl-C for another process
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef _WIN32
#include <process.h>
#include <windows.h>

#define sleep(seconds) Sleep(1000 * (seconds))

static int start_sleeper(char **words) {
    static wchar_t self[4096];
    GetModuleFileNameW(NULL, self, 4096);
    return GetProcessId((HANDLE)_wspawnl(_P_NOWAIT, self, L"wire", L"sleep", NULL));
}

/* The event goes to every process of the console, so this one ignores it. */
static int press_ctrl_c(int pid) {
    FreeConsole();
    return !(AttachConsole(pid) && SetConsoleCtrlHandler(NULL, TRUE) && GenerateConsoleCtrlEvent(CTRL_C_EVENT, 0));
}

/* The arguments of `main` hold only what the system's code page can. */
static FILE *open_argument(char **words, int index, const char *mode) {
    int count;
    wchar_t **(WINAPI *split)(wchar_t *, int *) = (void *)GetProcAddress(LoadLibraryA("shell32"), "CommandLineToArgvW");
    return _wfopen(split(GetCommandLineW(), &count)[index], *mode == 'r' ? L"r" : L"w");
}
#else
#include <signal.h>
#include <unistd.h>

static int start_sleeper(char **words) {
    int pid = fork();
    if (pid == 0) execl(words[0], "wire", "sleep", NULL);
    return pid;
}

static int press_ctrl_c(int pid) { return kill(pid, SIGINT); }

static FILE *open_argument(char **words, int index, const char *mode) { return fopen(words[index], mode); }
#endif

static char line[4096];

static double number_after(const char *key) {
    const char *found = strstr(line, key);
    return found ? atof(found + strlen(key)) : 0;
}

static int batch(FILE *input, FILE *output) {
    fgets(line, sizeof line, input);
    fputs("time,y\n", output);
    while (fgets(line, sizeof line, input)) fputs(line, output);
    return fclose(output);
}

int main(int count, char **words) {
    const char *way = words[1];
    if (!strcmp(way, "batch")) return batch(open_argument(words, 2, "r"), open_argument(words, 3, "w"));
    if (!strcmp(way, "ctrl-c")) return press_ctrl_c(atoi(words[2]));
    if (!strcmp(way, "sleep")) return sleep(600), 0;
    if (!strcmp(way, "orphan") || !strcmp(way, "deserter")) {
        int sleeper = start_sleeper(words);
        FILE *pids = fopen("pids", "a");
        fprintf(pids, "%d %d\n", getpid(), sleeper);
        fclose(pids);
    }
    while (fgets(line, sizeof line, stdin)) {
        double u = number_after("\"u\":");
        if (!strcmp(way, "flood")) fprintf(stderr, "%*s\n", 3000, "log");
        if (u > 5 && number_after("\"time\":") >= 0.3) {
            fputs("last words\n", stderr);
            fflush(stderr);
            if (!strcmp(way, "crash")) *(volatile int *)0 = 1;
            if (!strcmp(way, "abort")) abort();
            if (!strcmp(way, "deserter")) return 4;
            if (!strcmp(way, "orphan")) sleep(600);
        }
        printf("{\"outputs\": {\"y\": %.17g}}\n", u);
        fflush(stdout);
    }
    return 0;
}
