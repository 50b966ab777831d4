"""Runs on Windows: closing.py SIGNAL_FILE SCRIPT [ARGUMENTS].

It runs the script. When the file appears, it does what Windows does to a program whose window is
closed: it calls the program's console handlers in a new thread, and then ends the program.
"""

import ctypes
import os
import runpy
import sys
import threading
import time
from pathlib import Path

CTRL_CLOSE_EVENT = 2


def close_window(signal_file):
    while not signal_file.exists():
        time.sleep(0.05)
    ctypes.windll.kernel32.CtrlRoutine(CTRL_CLOSE_EVENT)
    os._exit(0)


threading.Thread(target=close_window, args=[Path(sys.argv[1])], daemon=True).start()
sys.argv = sys.argv[2:]
runpy.run_path(sys.argv[0], run_name="__main__")
