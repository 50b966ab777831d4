"""A Windows with nothing installed, under Wine, with the download unpacked on it."""

import os
import shutil
import signal
import subprocess
import time
import zipfile
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

DOWNLOAD = Path(__file__).parents[2] / "dist" / "easplan-windows.zip"
TOOLS = ("wine", "wineserver", "x86_64-w64-mingw32-ld", "x86_64-w64-mingw32-objdump")
PATIENCE_SECONDS = 300

# Every test runs from, and on, folders like these. The last letter is in no American code page.
UNPACKED = "Zoë & José/easplan-windows (1)"
DOCUMENTS = "OneDrive - Peña & Sons/Mis Documentos ő"

_SHELL_FOLDERS = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Explorer\User Shell Folders"
_BROWSER = "import sys; print(sys.argv[1], file=open('C:/browser.txt', 'a'))"


class Ran(NamedTuple):
    status: int
    out: str


def wait_for(condition, describe=lambda: ""):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := condition()):
        assert time.monotonic() < deadline, describe()
        time.sleep(0.1)
    return found


class Running:
    """A program. Wine's services can hold its pipe open, so nothing waits for the pipe's end."""

    def __init__(self, command, cwd, environment, typed=""):
        self._printed = b""
        self.process = subprocess.Popen(
            command,
            cwd=cwd,
            env=environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            start_new_session=True,
        )
        os.set_blocking(self.process.stdout.fileno(), False)
        with self.process.stdin as keys:
            keys.write(typed.encode())

    @property
    def out(self):
        self._printed += self.process.stdout.read() or b""
        return self._printed.decode(errors="replace").replace("\r\n", "\n")

    def has_ended(self):
        self._printed += self.process.stdout.read() or b""  # a full pipe would stop it
        return self.process.poll() is not None

    def wait_for(self, text):
        wait_for(lambda: text in self.out or self.has_ended(), lambda: self.out)
        assert text in self.out

    def finish(self):
        wait_for(self.has_ended, lambda: self.out)
        return Ran(self.process.returncode, self.out)

    def kill(self):
        """With the programs that it started, and with no warning."""
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()


class Windows:
    def __init__(self, home):
        self.home, self.drive = home, home / "prefix" / "drive_c"
        self.unpacked, self.documents = self.drive / UNPACKED, self.drive / DOCUMENTS
        self.python = self.unpacked / "program" / "python.exe"
        self.command = self.unpacked / "bin" / "easplan.exe"
        self._running = []
        self._environment = {
            "PATH": os.environ["PATH"],
            "HOME": str(home),
            "LC_ALL": "C.UTF-8",
            "EASPLAN_NO_WRAP": "1",  # so that a sentence can be found on one line
            "WINEPREFIX": str(home / "prefix"),
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe=",  # no add-ons are fetched
        }

    def boot(self):
        (self.home / "prefix").mkdir(parents=True, exist_ok=True)
        self.shut_down()  # a kept prefix may still be running
        self._host("wineserver", "--persistent")
        self._host("wine", "wineboot")
        self._add_missing_dll()
        self._unpack()
        self.documents.mkdir(parents=True, exist_ok=True)
        self._register(_SHELL_FOLDERS, "/v", "Personal", "/d", self.name_of(self.documents))
        browser = f'"{self.name_of(self.python)}" -c "{_BROWSER}" "%1"'
        self._register(r"HKCR\http\shell\open\command", "/ve", "/d", browser)
        self.run("reg", "delete", r"HKCR\http\shell\open\ddeexec", "/f")

    def shut_down(self):
        """Ends the programs of this prefix, and no others."""
        subprocess.run(["wineserver", "--kill"], env=self._environment)
        subprocess.run(["wineserver", "--wait"], env=self._environment)

    def name_of(self, path):
        return "C:\\" + str(path.relative_to(self.drive)).replace("/", "\\")

    def start(self, *command, cwd=None, typed=""):
        words = [self.name_of(one) if isinstance(one, Path) else one for one in command]
        running = Running(["wine", *words], cwd or self.drive, self._environment, typed)
        self._running.append(running)
        return running

    def run(self, *command, cwd=None, typed=""):
        return self.start(*command, cwd=cwd, typed=typed).finish()

    def end_programs(self):
        while self._running:
            self._running.pop().kill()

    def browsed(self):
        """The addresses that Windows has been asked to open."""
        record = self.drive / "browser.txt"
        return record.read_text().split() if record.exists() else []

    def _host(self, *command):
        ran = Running(command, self.home, self._environment).finish()
        assert ran.status == 0, ran.out

    def _register(self, key, *options):
        ran = self.run("reg", "add", key, *options, "/f")
        assert ran.status == 0, ran.out

    def _add_missing_dll(self):
        """Libraries written in Rust need this part of Windows, which Wine 8 lacks."""
        library = self.drive / "windows" / "system32" / "bcryptprimitives.dll"
        if not library.exists():
            exports = self.home / "bcryptprimitives.def"
            exports.write_text("EXPORTS\nProcessPrng = advapi32.SystemFunction036\n")
            self._host("x86_64-w64-mingw32-ld", "--shared", "-e", "0", "-o", library, exports)

    def _unpack(self):
        shutil.rmtree(self.unpacked, ignore_errors=True)
        with zipfile.ZipFile(DOWNLOAD) as archive:
            archive.extractall(self.unpacked)
