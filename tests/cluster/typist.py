"""usage: typist.py LINE SHELL...: types a line at a terminal, and exits with its status."""

import contextlib
import os
import pty
import sys

line, *shell = sys.argv[1:]
pid, terminal = pty.fork()
if pid == 0:
    os.execvpe(shell[0], shell, {**os.environ, "PS1": "ready>", "HISTFILE": ""})
screen = b""
with contextlib.suppress(OSError):  # which is how a terminal says that the shell has ended
    while b"ready>" not in screen and (more := os.read(terminal, 4096)):
        screen += more
    os.write(terminal, f"{line}; exit\n".encode())
    while more := os.read(terminal, 4096):
        screen += more
sys.stdout.buffer.write(screen)
sys.exit(os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]))
