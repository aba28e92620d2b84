/* A gcc.exe for Wine, which passes its arguments to this machine's MinGW-w64 and waits for it. */
#include <stdlib.h>
#include <wchar.h>
#include <windows.h>

typedef char *(*UnixName)(const wchar_t *);
typedef int(WINAPI *Spawn)(char **, int);

static void *find(const char *library, const char *name) {
    return (void *)GetProcAddress(GetModuleHandleA(library), name);
}

int wmain(int count, wchar_t **arguments) {
    UnixName unix_name = (UnixName)find("kernel32", "wine_get_unix_file_name");
    char **words = calloc(2 * count + 1, sizeof *words), **next = words;
    *next++ = "x86_64-w64-mingw32-gcc";
    for (int index = 1; index < count; index++) {
        const wchar_t *word = arguments[index];
        if (wcsncmp(word, L"-o", 2) == 0) {
            *next++ = "-o";
            word += 2;
        }
        if (word[0] != L'-') {
            *next++ = unix_name(word);
        } else {
            size_t size = 4 * wcslen(word) + 1;
            WideCharToMultiByte(CP_UTF8, 0, word, -1, *next++ = malloc(size), size, NULL, NULL);
        }
    }
    return ((Spawn)find("ntdll", "__wine_unix_spawnvp"))(words, TRUE);
}
