#include "store/child.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

/* A scheduler signals every process of a job, and it is for the parent to answer. The child ends
 * when its channel does. */
static void block_requests_to_stop(posix_spawnattr_t *options) {
    sigset_t requests;
    sigemptyset(&requests);
    sigaddset(&requests, SIGUSR1);
    sigaddset(&requests, SIGTERM);
    sigaddset(&requests, SIGINT);
    posix_spawnattr_setsigmask(options, &requests);
    posix_spawnattr_setflags(options, POSIX_SPAWN_SETSIGMASK);
}

/* Not by fork, which is unsafe once MPI has registered memory with a network card. */
static int spawn(pid_t *pid, int channel, char *const *arguments) {
    posix_spawn_file_actions_t files;
    posix_spawnattr_t options;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_adddup2(&files, channel, STDIN_FILENO);
    posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    posix_spawn_file_actions_adddup2(&files, STDOUT_FILENO, STDERR_FILENO);
    posix_spawnattr_init(&options);
    block_requests_to_stop(&options);
    int status = posix_spawn(pid, "/proc/self/exe", &files, &options, arguments, environ);
    posix_spawnattr_destroy(&options);
    posix_spawn_file_actions_destroy(&files);
    return status;
}

bool child_start(Child *child, const char *command, const char *argument) {
    int ends[2];
    pid_t pid;
    *child = (Child){0};
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return false;
    int status = spawn(&pid, ends[1], (char *[]){"eboc", (char *)command, (char *)argument, NULL});
    close(ends[1]);
    if (status == 0)
        *child = (Child){pid, ends[0]};
    else
        close(ends[0]);
    errno = status;
    return status == 0;
}

void child_stop(Child *child) {
    if (child->pid == 0)
        return;
    close(child->channel);
    while (waitpid(child->pid, NULL, 0) < 0 && errno == EINTR)
        continue;
    *child = (Child){0};
}

bool channel_send(int channel, const void *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        ssize_t count = send(channel, (const char *)bytes + done, size - done, MSG_NOSIGNAL);
        if (count < 0 && errno != EINTR)
            return false;
        done += count > 0 ? (size_t)count : 0;
    }
    return true;
}

bool channel_receive(int channel, void *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        ssize_t count = recv(channel, (char *)bytes + done, size - done, 0);
        if (count == 0 || (count < 0 && errno != EINTR))
            return false;
        done += count > 0 ? (size_t)count : 0;
    }
    return true;
}
