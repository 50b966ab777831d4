"""A committee's web host on loopback. It serves the folder that ``publish`` wrote."""

import contextlib
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path


class Host:
    """Set ``answer`` to a function of the request, to answer in place of the folder."""

    def __init__(self, folder, tls=None):
        self.answer, self.requests, self.closing = None, [], threading.Event()
        self.file = Path(folder).absolute() / "rmt-current.csv"
        host = self

        class Handler(SimpleHTTPRequestHandler):
            def __init__(self, *arguments):
                with contextlib.suppress(OSError):  # the station hung up
                    super().__init__(*arguments, directory=host.file.parent)

            def do_GET(self):
                host.requests.append(self.headers)
                (host.answer or SimpleHTTPRequestHandler.do_GET)(self)

            def log_message(self, *arguments):
                pass

        self.server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        if tls:
            self.server.socket = tls.wrap_socket(self.server.socket, server_side=True)
        self.name = f"127.0.0.1:{self.server.server_port}"
        self.url = f"{'https' if tls else 'http'}://{self.name}/rmt-current.csv"
        threading.Thread(target=self.server.serve_forever, args=(0.02,), daemon=True).start()

    def hang(self, request):
        self.closing.wait()

    def close(self):
        self.closing.set()
        self.server.shutdown()
        self.server.server_close()


def reply(body=b"", status=200, **headers):
    def answer(request):
        request.send_response(status)
        for name, value in headers.items():
            request.send_header(name.replace("_", "-"), str(value))
        request.end_headers()
        request.wfile.write(body)

    return answer
