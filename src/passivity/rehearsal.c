#include "passivity/rehearsal.h"

#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static bool is_limited(int resource)
{
    struct rlimit limit;

    return getrlimit(resource, &limit) != 0 || limit.rlim_cur != RLIM_INFINITY;
}

bool memory_is_capped(void)
{
    return is_limited(RLIMIT_AS) || is_limited(RLIMIT_DATA);
}

static _Noreturn void perform(void (*step)(void))
{
    const struct rlimit one_second = {1, 1};

    close(STDOUT_FILENO);
    close(STDERR_FILENO);
    if (setrlimit(RLIMIT_CPU, &one_second) != 0)
        _exit(EXIT_FAILURE);
    step();
    _exit(EXIT_SUCCESS);
}

bool rehearse(void (*step)(void))
{
    int status;

    /* If our parent ignored this signal, the child's status would be thrown away. */
    if (signal(SIGCHLD, SIG_DFL) == SIG_ERR)
        return false;

    pid_t child = fork();
    if (child == 0)
        perform(step);
    return child > 0 && waitpid(child, &status, 0) == child && WIFEXITED(status) &&
           WEXITSTATUS(status) == EXIT_SUCCESS;
}
