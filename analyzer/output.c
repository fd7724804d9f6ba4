#include "analyzer/output.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "analyzer/report/escape.h"

enum { ENOUGH_TEXT = 60000 };

void complain(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    g_autoptr(GString) line = g_string_new("buslens: ");
    append_for_terminal(line, message);
    fprintf(stderr, "%s\n", line->str);
}

static bool is_an_input(const struct stat *target, char *const *inputs, size_t count)
{
    for (; count-- > 0; inputs++) {
        struct stat input;
        int failed = strcmp(*inputs, "-") == 0 ? fstat(STDIN_FILENO, &input) : stat(*inputs, &input);
        if (!failed && input.st_dev == target->st_dev && input.st_ino == target->st_ino)
            return true;
    }
    return false;
}

static FILE *open_draft(Output *output)
{
    output->draft = g_strconcat(output->path, ".XXXXXX", NULL);
    int fd = g_mkstemp_full(output->draft, O_WRONLY | O_CLOEXEC, 0666);
    return fd < 0 ? NULL : fdopen(fd, "wb");
}

static bool open_file(Output *output, char *const *inputs, size_t input_count)
{
    struct stat target;
    bool exists = stat(output->path, &target) == 0;
    if (exists && S_ISREG(target.st_mode) && is_an_input(&target, inputs, input_count)) {
        complain("%s: the output would overwrite the input", output->path);
        return false;
    }
    /* A pipe or a device must not be replaced by a file. */
    output->stream = exists && !S_ISREG(target.st_mode) ? fopen(output->path, "wb") : open_draft(output);
    if (!output->stream) {
        complain("%s: %s", output->path, g_strerror(errno));
        g_free(output->draft);
    }
    return output->stream != NULL;
}

bool output_open(Output *output, const char *path, char *const *inputs, size_t input_count)
{
    *output = (Output){.stream = stdout, .path = g_strcmp0(path, "-") == 0 ? NULL : path};
    if (output->path && !open_file(output, inputs, input_count))
        return false;
    const char *refusal = g_getenv("NO_COLOR");
    output->colour =
        isatty(fileno(output->stream)) && !(refusal && *refusal) && g_strcmp0(g_getenv("TERM"), "dumb") != 0;
    output->text = g_string_sized_new(ENOUGH_TEXT);
    return true;
}

static void note_failure(Output *output, bool failed)
{
    if (failed && !output->failed) {
        output->failed = true;
        output->failure = errno;
    }
}

void output_flush(Output *output)
{
    GString *text = output->text;
    if (!output->failed)
        note_failure(output,
                     fwrite(text->str, 1, text->len, output->stream) != text->len || fflush(output->stream) != 0);
    g_string_truncate(text, 0);
}

void output_pace(Output *output)
{
    if (output->text->len >= ENOUGH_TEXT)
        output_flush(output);
}

bool output_close(Output *output, bool keep)
{
    output_flush(output);
    if (output->path)
        note_failure(output, fclose(output->stream) != 0);
    if (output->draft && keep && !output->failed)
        note_failure(output, rename(output->draft, output->path) != 0);
    if (output->draft && (!keep || output->failed))
        unlink(output->draft);
    g_free(output->draft);
    g_string_free(output->text, TRUE);

    /* A reader that has seen enough, such as `head`, is no fault. */
    if (!output->failed || output->failure == EPIPE)
        return true;
    complain("%s: %s", output->path ? output->path : "standard output", g_strerror(output->failure));
    return false;
}
