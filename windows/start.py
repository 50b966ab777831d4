"""What a double-click runs: the pages, or a command prompt, on the easplan folder in Documents.

easplan's own modules are imported late, so that a half-unpacked download gets a plain message.
"""

import ctypes
import os
import signal
import subprocess
import sys
import time
import webbrowser
from contextlib import closing
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from urllib.parse import urlsplit

assert sys.platform == "win32"

_DOCUMENTS, _LOCAL_APP_DATA = 0x05, 0x1C  # Windows' numbers for these folders
_CREATE_IF_MISSING = 0x8000
_PATIENCE_SECONDS = 90  # for the first window to finish starting


class StartError(Exception):
    """The message says what to do."""


def our_folder_in(number: int, name: str) -> Path:
    """Windows is asked, because OneDrive or an employer often moves these folders."""
    path = ctypes.create_unicode_buffer(260)
    if ctypes.windll.shell32.SHGetFolderPathW(None, number | _CREATE_IF_MISSING, None, 0, path):
        raise StartError(
            f"Windows cannot find your {name} folder.\n"
            "If it is on a network or another drive, connect that, and try again."
        )
    folder = Path(path.value, "easplan")
    try:
        folder.mkdir(exist_ok=True)
    except FileExistsError:
        raise StartError(f"{folder} is a file.\nRename it, and try again.") from None
    except OSError:
        raise StartError(
            f"The folder {folder} cannot be created.\n"
            'If Windows Security has "Controlled folder access" on, allow this program there:\n'
            f"{sys.executable}"
        ) from None
    return folder


def open_pages() -> None:
    """Only one window serves the pages. Another double-click shows the same ones again."""
    from filelock import FileLock, Timeout

    private = our_folder_in(_LOCAL_APP_DATA, "AppData")  # the address holds the pages' key
    address_file = private / "address.txt"
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while time.monotonic() < deadline:
        try:
            lock = FileLock(private / "pages.lock").acquire(timeout=0.5)
        except Timeout:
            if address := _address_that_answers(address_file):
                _show_again(address)
                return
        else:
            with lock:
                _serve(address_file)
            return
    raise StartError(
        "Another easplan window is open, and does not answer.\nClose it, and try again."
    )


def _serve(address_file: Path) -> None:
    print("Starting easplan...", flush=True)
    from scheduler.cli.open import serve_until_stopped

    folder = our_folder_in(_DOCUMENTS, "Documents")

    def ready(address: str) -> None:
        address_file.write_text(address, "ascii")
        print(f"\neasplan is open in your browser, at\n  {address}")
        print(f"\nYour files are in\n  {folder}")
        print("\nLeave this window open while you work. To stop easplan, close it.", flush=True)

    serve_until_stopped(folder, 0, ready, browser=True)


def _address_that_answers(address_file: Path) -> str | None:
    """The file may be left from an earlier day, while the other window is still starting."""
    try:
        address = address_file.read_text("ascii")
        url = urlsplit(address)
        if url.port is None:
            return None
        with closing(HTTPConnection("127.0.0.1", url.port, timeout=10)) as connection:
            connection.request("GET", url.path)
            return address if connection.getresponse().status == 200 else None
    except (OSError, ValueError, HTTPException):
        return None


def _show_again(address: str) -> None:
    print(f"easplan is already open, at\n  {address}", flush=True)
    if not webbrowser.open(address):
        raise StartError("No browser opened. Copy the address above into your browser.")


def open_prompt() -> None:
    folder = our_folder_in(_DOCUMENTS, "Documents")
    commands = Path(__file__).resolve().parents[1] / "bin"
    os.environ["PATH"] = f"{commands};{os.environ['PATH']}"
    print('Type easplan commands here. For a list, type "easplan --help".', flush=True)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the command that is running
    subprocess.run([os.environ["COMSPEC"], "/k"], cwd=folder)


def main() -> int:
    """The .cmd file keeps its window open after any status but 0."""
    try:
        from scheduler.cli.main import prepare_process

        prepare_process()
        if sys.argv[1:] == ["prompt"]:
            open_prompt()
        else:
            open_pages()
    except KeyboardInterrupt:
        return 0
    except StartError as error:
        print(f"\n{error}")
    except ImportError as error:
        print(f"\nPart of easplan is missing, or was blocked ({error.name}).")
        print("Unpack the zip again into a new folder, and let it finish.")
    except Exception as error:
        print(f"\neasplan cannot go on: {error}")
        print("Unpack the zip again into a new folder. If that fails, report this message.")
    else:
        return 0
    return 1


if __name__ == "__main__":
    sys.exit(main())
