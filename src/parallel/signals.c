#include "parallel/signals.h"

#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

static atomic_bool warned, terminated;

static void note_signal(int number) {
    atomic_store(number == SIGUSR1 ? &warned : &terminated, true);
}

static void catch_signal(int number, int flags) {
    struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART | flags};
    sigemptyset(&action.sa_mask);
    sigaction(number, &action, NULL);
}

void signals_catch_warning(void) {
    catch_signal(SIGUSR1, 0);
}

void signals_catch_interrupt(void) {
    catch_signal(SIGINT, (int)SA_RESETHAND);
}

void signals_catch_termination(void) {
    catch_signal(SIGTERM, 0);
    signals_catch_interrupt();
}

StopRequest signals_request(void) {
    return terminated ? STOP_NOW : warned ? STOP_DEALING : STOP_NONE;
}
