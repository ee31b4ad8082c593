/* Streams, paths and arguments on POSIX and on Windows. Other systems get what C99 alone can do. */
#if defined(__unix__) || defined(__APPLE__)
#define HAVE_POSIX
#ifndef _POSIX_C_SOURCE
#define _POSIX_C_SOURCE 200112L
#endif
#include <sys/stat.h>
#include <unistd.h>
#elif defined(_WIN32)
#include <fcntl.h>
#include <io.h>
#include <windows.h>
#include <shellapi.h>
#ifdef _MSC_VER
#pragma comment(lib, "shell32")
#endif
#endif

#include "base.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>

void prepare_streams(void)
{
#if defined(HAVE_POSIX)
    signal(SIGPIPE, SIG_IGN);
#elif defined(_WIN32)
    _setmode(0, _O_BINARY);
    _setmode(1, _O_BINARY);
#endif
}

int stderr_is_terminal(void)
{
#if defined(HAVE_POSIX)
    return isatty(STDERR_FILENO);
#elif defined(_WIN32)
    return _isatty(2);
#else
    return 0;
#endif
}

#if defined(_WIN32) && !defined(HAVE_POSIX)

enum { LONGEST_PATH = 32768 }; /* as is the longest command line */

static int widen(const char *path, wchar_t *wide)
{
    return MultiByteToWideChar(CP_UTF8, 0, path, -1, wide, LONGEST_PATH) > 0;
}

char **utf8_arguments(int *argc, char **argv)
{
    static char text[3 * LONGEST_PATH], *words[LONGEST_PATH / 2 + 1];
    int count, used = 0;
    wchar_t **wide = CommandLineToArgvW(GetCommandLineW(), &count);
    if (!wide) return argv;
    for (int i = 0; i < count; i++) {
        words[i] = text + used;
        used += WideCharToMultiByte(CP_UTF8, 0, wide[i], -1, words[i], (int)sizeof text - used,
                                    NULL, NULL);
    }
    LocalFree(wide);
    *argc = count;
    return words;
}

FILE *open_to_read(const char *path)
{
    wchar_t wide[LONGEST_PATH];
    return widen(path, wide) ? _wfopen(wide, L"rb") : fopen(path, "rb");
}

/* Whether the code page can spell the path. */
static int narrow(const wchar_t *wide, char *path)
{
    BOOL lost = FALSE;
    return WideCharToMultiByte(CP_ACP, WC_NO_BEST_FIT_CHARS, wide, -1, path, LONGEST_PATH, NULL,
                               &lost) > 0 &&
           !lost;
}

/* A file that the code page cannot name is created first, and then has a short name in ASCII. */
const char *path_to_write(const char *path)
{
    static char result[LONGEST_PATH];
    wchar_t wide[LONGEST_PATH];
    if (GetACP() == CP_UTF8 || !widen(path, wide)) return path;
    if (narrow(wide, result)) return result;
    FILE *file = _wfopen(wide, L"ab");
    if (file) fclose(file);
    if (file) GetShortPathNameW(wide, wide, LONGEST_PATH);
    narrow(wide, result); /* failing that, it has a ?, which fopen refuses */
    return result;
}

static int identify(const char *path, BY_HANDLE_FILE_INFORMATION *information)
{
    FILE *file = open_to_read(path);
    if (!file) return 0;
    const int known =
        GetFileInformationByHandle((HANDLE)_get_osfhandle(_fileno(file)), information);
    fclose(file);
    return known;
}

#else

char **utf8_arguments(int *argc, char **argv)
{
    (void)argc;
    return argv;
}

FILE *open_to_read(const char *path) { return fopen(path, "rb"); }
const char *path_to_write(const char *path) { return path; }

#endif

int same_file(const char *a, const char *b)
{
#if defined(HAVE_POSIX)
    struct stat first, second;
    if (stat(a, &first) == 0 && stat(b, &second) == 0)
        return first.st_dev == second.st_dev && first.st_ino == second.st_ino;
#elif defined(_WIN32)
    BY_HANDLE_FILE_INFORMATION first, second;
    if (identify(a, &first) && identify(b, &second))
        return first.dwVolumeSerialNumber == second.dwVolumeSerialNumber &&
               first.nFileIndexHigh == second.nFileIndexHigh &&
               first.nFileIndexLow == second.nFileIndexLow;
#endif
    return strcmp(a, b) == 0;
}

int is_file_behind(const char *path, FILE *stream)
{
#if defined(HAVE_POSIX)
    struct stat named, opened;
    return stat(path, &named) == 0 && fstat(fileno(stream), &opened) == 0 &&
           S_ISREG(named.st_mode) && named.st_dev == opened.st_dev && named.st_ino == opened.st_ino;
#else
    (void)path;
    (void)stream;
    return 0;
#endif
}
