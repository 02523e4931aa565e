"""Serving a port object to one TCP client after another."""

import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from select import select
from threading import Event, Thread

from sensorvet.link.port import Port

POLL_SECONDS = 0.05


def _talk(client: socket.socket, port: Port, stop: Event) -> None:
    client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
    while not stop.is_set():
        if select([client], [], [], POLL_SECONDS)[0]:
            if not (data := client.recv(4096)):
                return
            port.write(data)
            client.sendall(port.read(0))


@contextmanager
def relay(listener: socket.socket, port: Port) -> Iterator[None]:
    stop = Event()

    def accept_clients() -> None:
        while not stop.is_set():
            if select([listener], [], [], POLL_SECONDS)[0]:
                with suppress(ConnectionError), listener.accept()[0] as client:
                    _talk(client, port, stop)

    thread = Thread(target=accept_clients, daemon=True)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()
