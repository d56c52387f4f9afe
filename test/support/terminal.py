"""Usage: terminal.py ANSWERS_AS_JSON COMMAND...

Runs the command on a pseudo-terminal, types the next answer at each prompt, and prints what the terminal got.
"""

import json
import os
import pty
import sys

PROMPT_END = b"?]? "
END_OF_INPUT = "\x04"

answers = json.loads(sys.argv[1])
pid, terminal = pty.fork()
if pid == 0:
    os.execv(sys.argv[2], sys.argv[2:])

screen = b""
answered = 0
while True:
    try:
        output = os.read(terminal, 65536)
    except OSError:  # Linux reports a closed terminal as an error.
        break
    if not output:
        break
    screen += output
    if screen.count(PROMPT_END) > answered:
        answered += 1
        os.write(terminal, (answers.pop(0) if answers else END_OF_INPUT).encode())

sys.stdout.buffer.write(screen)
sys.exit(os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]))
