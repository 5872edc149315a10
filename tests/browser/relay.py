"""A network between the browser and a test's own server, which can be cut or go silent."""

import socket
import threading
from contextlib import suppress


class Relay:
    def __init__(self, server):
        self.state, self._target, self._open = "up", ("127.0.0.1", server.port), []
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"http://127.0.0.1:{self._listener.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def silence(self):
        """Lose whatever is sent, and tell neither end."""
        self.state = "silent"

    def cut(self):
        self.state = "down"
        while self._open:
            _end(self._open.pop())

    def mend(self):
        self.state = "up"

    def _accept(self):
        with suppress(OSError):
            while True:
                near, _ = self._listener.accept()
                if self.state != "up":
                    _end(near)
                    continue
                far = socket.create_connection(self._target)
                self._open += [near, far]
                for ends in ((near, far), (far, near)):
                    threading.Thread(target=self._carry, args=ends, daemon=True).start()

    def _carry(self, source, target):
        with suppress(OSError):
            while data := source.recv(65536):
                if self.state == "up":
                    target.sendall(data)
        _end(target)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        _end(self._listener)
        self.cut()


def _end(connection):
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)
    connection.close()
