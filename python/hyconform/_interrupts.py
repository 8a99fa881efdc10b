"""Lets Ctrl-C reach a campaign that runs on the main thread."""

import signal
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from . import _native


@contextmanager
def stopping_on_ctrl_c() -> Iterator[None]:
    """Python raises `KeyboardInterrupt` only once it runs again, and the campaign may be waiting
    for a child process. So a second thread hears of the signal at once, and stops the campaign."""
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    reader, writer = socket.socketpair()
    with reader, writer:
        writer.setblocking(False)
        previous = signal.set_wakeup_fd(writer.fileno(), warn_on_full_buffer=False)
        if previous != -1:
            # An event loop needs to hear of signals this way, and only one can.
            signal.set_wakeup_fd(previous)
        listener = threading.Thread(target=_listen, args=[reader], daemon=True)
        try:
            listener.start()
            yield
        finally:
            signal.set_wakeup_fd(previous)
            # Closing would not do, if the class has forked a process that has the socket too.
            writer.shutdown(socket.SHUT_WR)
            if listener.is_alive():
                listener.join()


def _listen(reader: socket.socket) -> None:
    reader.settimeout(None)
    while numbers := reader.recv(64):
        if signal.SIGINT in numbers:
            _native.interrupt()
