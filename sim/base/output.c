#include "sim/base/output.h"

#include "sim/base/allocate.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_LINKS = 40, NEW_FILE_MODE = 0666, NEW_FOLDER_MODE = 0777 };

static bool fail_to_write(const char *path, int cause, Error *error)
{
    return fail(error, "cannot write %s: %s", strcmp(path, "-") == 0 ? "standard output" : path,
                cause == ENOENT ? "its folder does not exist"
                : cause         ? strerror(cause)
                                : "a write failed. Is the disk full, or the pipe closed?");
}

static bool is_open_as(const struct stat *status, FILE *stream)
{
    struct stat other;
    return fstat(fileno(stream), &other) == 0 && other.st_dev == status->st_dev &&
           other.st_ino == status->st_ino;
}

/* `name` in the folder that holds `path`. */
static char *beside(const char *path, const char *name)
{
    const char *slash = strrchr(path, '/');
    return allocate_text("%.*s%s", slash ? (int)(slash - path + 1) : 0, path, name);
}

/* Where a chain of symbolic links ends, so that the file is replaced and the links stay. */
static char *follow_links(const char *path)
{
    char *current = allocate_text("%s", path);
    for (int links = 0; links < MAX_LINKS; links++) {
        char target[PATH_MAX] = "";
        if (readlink(current, target, sizeof target - 1) < 0)
            break;
        char *next = target[0] == '/' ? allocate_text("%s", target) : beside(current, target);
        free(current);
        current = next;
    }
    return current;
}

static char *temporary_name(const char *path)
{
    unsigned long long number = 0;
    if (getrandom(&number, sizeof number, 0) < 0)
        number = (unsigned long long)gettid() << 32 ^ (unsigned long long)path;
    char name[48];
    snprintf(name, sizeof name, ".lparm-%016llx.part", number);
    return beside(path, name);
}

/* Where the system allows, the file has no name until it is whole, so a killed run leaves no litter. */
static FILE *open_temporary(Output *output, const struct stat *old)
{
    char *folder = beside(output->target, ".");
    int descriptor = -1;
    if (access("/proc/self/fd", X_OK) == 0)
        descriptor = open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, NEW_FILE_MODE);
    free(folder);
    output->temporary = temporary_name(output->target);
    output->nameless = descriptor >= 0;
    if (descriptor < 0)
        descriptor = open(output->temporary, O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, NEW_FILE_MODE);
    if (descriptor < 0)
        return NULL;
    if (old)
        fchmod(descriptor, old->st_mode & ACCESSPERMS);
    return fdopen(descriptor, "w+");
}

/* Leaves the cause in errno if it fails. */
static FILE *open_stream(Output *output, const char *path)
{
    if (strcmp(path, "-") == 0)
        return stdout;
    struct stat status;
    bool exists = stat(path, &status) == 0;
    if (!exists && (errno != ENOENT || !*path))
        return NULL;
    if (exists && !S_ISCHR(status.st_mode) && is_open_as(&status, stdout))
        return stdout;
    if (exists && !S_ISCHR(status.st_mode) && is_open_as(&status, stderr))
        return stderr;
    if (exists && (!S_ISREG(status.st_mode) || strncmp(path, "/dev/fd/", strlen("/dev/fd/")) == 0))
        return fopen(path, "we");
    if (exists && access(path, W_OK) != 0)
        return NULL;
    output->target = follow_links(path);
    return open_temporary(output, exists ? &status : NULL);
}

bool output_open(Output *output, const char *path, Error *error)
{
    *output = (Output){0};
    if (!path)
        return true;
    output->path = allocate_text("%s", path);
    output->file = open_stream(output, path);
    if (output->file)
        return true;
    fail_to_write(path, errno, error);
    output_discard(output);
    return false;
}

static bool give_name(Output *output)
{
    char source[32];
    snprintf(source, sizeof source, "/proc/self/fd/%d", fileno(output->file));
    output->nameless = linkat(AT_FDCWD, source, AT_FDCWD, output->temporary, AT_SYMLINK_FOLLOW) != 0;
    return !output->nameless;
}

static bool close_stream(Output *output)
{
    FILE *file = output->file;
    output->file = NULL;
    return !file || file == stdout || file == stderr || fclose(file) == 0;
}

bool output_commit(Output *output, Error *error)
{
    if (!output->file)
        return true;
    errno = 0;
    bool done = fflush(output->file) == 0 && !ferror(output->file) &&
                (!output->nameless || give_name(output)) && close_stream(output) &&
                (!output->temporary || rename(output->temporary, output->target) == 0);
    if (done) {
        free(output->temporary);
        output->temporary = NULL;
    } else {
        fail_to_write(output->path, errno, error);
    }
    output_discard(output);
    return done;
}

bool output_commit_json(Output *output, const json_t *json, Error *error)
{
    if (!output->file)
        return true;
    errno = 0;
    if (json_dumpf(json, output->file, JSON_INDENT(2) | JSON_ENCODE_ANY) != 0) {
        fail_to_write(output->path, errno, error);
        output_discard(output);
        return false;
    }
    fputc('\n', output->file);
    return output_commit(output, error);
}

void output_discard(Output *output)
{
    close_stream(output);
    if (output->temporary && !output->nameless)
        unlink(output->temporary);
    free(output->path);
    free(output->target);
    free(output->temporary);
    *output = (Output){0};
}

bool output_make_folder(const char *path, Error *error)
{
    char *partial = allocate_text("%s/", path);
    int cause = *path ? 0 : ENOENT;
    for (char *slash = strchr(partial + 1, '/'); slash && !cause; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(partial, NEW_FOLDER_MODE) != 0 && errno != EEXIST)
            cause = errno;
        *slash = '/';
    }
    if (!cause && access(partial, W_OK | X_OK) != 0)
        cause = errno;
    free(partial);
    return !cause || fail(error, "cannot write in the folder %s: %s", path, strerror(cause));
}
