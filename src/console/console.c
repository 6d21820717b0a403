#include "console/console.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/number.h"
#include "report/escape.h"

bool console_is_terminal(FILE *stream)
{
    const char *kind = getenv("TERM");

    return isatty(fileno(stream)) && !(kind && strcmp(kind, "dumb") == 0);
}

static size_t columns_of(FILE *stream)
{
    const char *setting = getenv("COLUMNS");
    int64_t columns;
    struct winsize size;

    if (setting && number_parse_integer(setting, 1, UINT16_MAX, &columns))
        return (size_t)columns;
    return ioctl(fileno(stream), TIOCGWINSZ, &size) == 0 ? size.ws_col : 0;
}

struct text_style console_style(FILE *stream)
{
    const char *no_colour = getenv("NO_COLOR");

    return (struct text_style){
        .colour = console_is_terminal(stream) && !(no_colour && no_colour[0]),
        .columns = columns_of(stream),
    };
}

static void complain(const char *program, const char *file, uint64_t line, const char *kind,
                     const char *message)
{
    /* Keeps results and complaints in order where both go to one place. */
    fflush(stdout);

    fprintf(stderr, "%s: ", program);
    if (file) {
        escape_terminal(stderr, file);
        if (line > 0)
            fprintf(stderr, ":%" PRIu64, line);
        fputs(": ", stderr);
    }
    fputs(kind, stderr);
    escape_terminal(stderr, message);
    fputc('\n', stderr);
}

void console_error(const char *program, const char *file, const struct srl_error *error)
{
    complain(program, file, error->line, "", error->message);
}

void console_warning(const char *program, const char *file, const char *message)
{
    complain(program, file, 0, "warning: ", message);
}

bool console_flush(const char *program)
{
    struct srl_error error;

    if (fflush(stdout) != 0)
        error_set_errno(&error, "cannot write to standard output");
    else if (ferror(stdout))
        error_set(&error, SRL_ERROR_SYSTEM, 0, "cannot write to standard output");
    else
        return true;
    console_error(program, NULL, &error);
    clearerr(stdout);
    return false;
}
