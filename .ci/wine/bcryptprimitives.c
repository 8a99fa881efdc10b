/* Wine 8 lacks this DLL, from which Rust takes its random numbers. */
#include <windows.h>

#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(BYTE *to, SIZE_T count) { return RtlGenRandom(to, (ULONG)count); }
