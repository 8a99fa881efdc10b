/* A gcc.exe for Wine. No C compiler that runs on Windows is packaged for Debian, so this passes its
 * arguments to the cross-compiler outside, and passes back that one's messages and status. */
#include <stdio.h>
#include <stdlib.h>
#include <windows.h>

static char *utf8(const wchar_t *text) {
    int size = WideCharToMultiByte(CP_UTF8, 0, text, -1, NULL, 0, NULL, NULL);
    char *bytes = malloc(size);
    WideCharToMultiByte(CP_UTF8, 0, text, -1, bytes, size, NULL, NULL);
    return bytes;
}

int wmain(int count, wchar_t **words) {
    char *(*unix_name)(const wchar_t *) = (void *)GetProcAddress(GetModuleHandleA("kernel32"), "wine_get_unix_file_name");
    LONG (*spawn)(char **, int) = (void *)GetProcAddress(GetModuleHandleA("ntdll"), "__wine_unix_spawnvp");

    /* A program outside cannot write to our pipes, so its messages come through a file. */
    wchar_t folder[MAX_PATH], log[MAX_PATH];
    GetTempPathW(MAX_PATH, folder);
    GetTempFileNameW(folder, L"gcc", 0, log);
    GetCurrentDirectoryW(MAX_PATH, folder);

    char *script = "exec >\"$0\" 2>&1; cd \"$1\" && shift && exec x86_64-w64-mingw32-gcc \"$@\"";
    char **command = calloc(count + 5, sizeof *command), **next = command;
    *next++ = "sh", *next++ = "-c", *next++ = script, *next++ = unix_name(log), *next++ = unix_name(folder);
    for (int i = 1; i < count; i++) {
        int is_absolute = words[i][0] == L'/' || (words[i][0] && words[i][1] == L':');
        *next++ = is_absolute ? unix_name(words[i]) : utf8(words[i]);
    }
    int status = spawn(command, TRUE);

    FILE *messages = _wfopen(log, L"r");
    for (int byte; (byte = getc(messages)) != EOF;) putc(byte, stderr);
    fclose(messages);
    DeleteFileW(log);
    return status;
}
