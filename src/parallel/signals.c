#include "parallel/signals.h"

#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <string.h>
#include <unistd.h>

#include "base/error.h"

static atomic_bool warned, terminated;
static const char *_Atomic last_line;
static atomic_int last_status;

static void note_signal(int number) {
    atomic_store(number == SIGUSR1 ? &warned : &terminated, true);
}

static void exit_at_once(int number UNUSED) {
    const char *line = last_line;
    ssize_t written UNUSED = write(STDERR_FILENO, line, strlen(line));
    _exit(last_status);
}

static void catch_signal(int number, void (*handler)(int), int flags) {
    struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART | flags};
    sigemptyset(&action.sa_mask);
    sigaction(number, &action, NULL);
}

void signals_catch_warning(void) {
    catch_signal(SIGUSR1, note_signal, 0);
}

void signals_catch_interrupt(void) {
    catch_signal(SIGINT, note_signal, (int)SA_RESETHAND);
}

void signals_exit_on_termination(const char *line, int status) {
    last_line = line;
    last_status = status;
    catch_signal(SIGTERM, exit_at_once, 0);
    catch_signal(SIGINT, exit_at_once, 0);
}

void signals_catch_termination(void) {
    catch_signal(SIGTERM, note_signal, 0);
    signals_catch_interrupt();
}

StopRequest signals_request(void) {
    return terminated ? STOP_NOW : warned ? STOP_DEALING : STOP_NONE;
}
