"""The child process that runs the class of a `python` key.

`src/adapter/kinds/python/host.rs` is the other end. Its messages are a length and that many bytes:
first the job, and then blocks of requests. The plain binary runs this file, on any Python from 3.8,
so it uses only the standard library.
"""

from __future__ import annotations

import faulthandler
import importlib.util
import io
import mmap
import os
import struct
import sys
from collections.abc import Iterable, Iterator
from time import perf_counter
from types import ModuleType
from typing import Any, BinaryIO

from ._driver import Driver, SetupError, has_wrong_arguments

GREETING = b"\0hyconform host\0"
LENGTH = struct.Struct("=Q")
# Half of a Linux pipe, so that sending seldom blocks.
HELD_BYTES = 1 << 15
# Replies are held back no longer than this, lest a slow class seem to be silent.
HELD_SECONDS = 0.002


class Sender:
    """Sends many replies with one system call.

    They wait in a mapped file, followed by zeros, where the parent finds them if this process dies.
    """

    def __init__(self, path: str, output: BinaryIO) -> None:
        with open(path, "r+b") as file:
            file.truncate(HELD_BYTES)
            self.held = mmap.mmap(file.fileno(), HELD_BYTES)
        self.output = output

    def send(self, replies: Iterable[bytes]) -> None:
        hold = self.held.write
        due = perf_counter() + HELD_SECONDS
        for reply in replies:
            try:
                hold(reply)
            except ValueError:
                self.flush(reply)
            if perf_counter() > due:
                self.flush()
                due = perf_counter() + HELD_SECONDS
        self.flush()

    def flush(self, last: bytes = b"") -> None:
        length = self.held.tell()
        data = self.held[:length] + last
        self.held[:length] = bytes(length)
        self.held.seek(0)
        self.output.write(data)
        self.output.flush()


def take_standard_streams() -> tuple[BinaryIO, BinaryIO]:
    """From now on the class reads an empty input, and what it prints, even from C, is the log."""
    requests = open(os.dup(0), "rb")
    replies = open(os.dup(1), "wb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    return requests, replies


def messages(stream: BinaryIO) -> Iterator[bytes]:
    while header := stream.read(LENGTH.size):
        yield stream.read(*LENGTH.unpack(header))


def import_module(name: str) -> ModuleType:
    """As Python imports it, except that `fan.py` comes before a `fan.so` beside it.

    That is most likely a C library. A compiled module has a tag in its name, as `fan.abi3.so` has.
    """
    spec = None if name in sys.modules else importlib.util.find_spec(name)
    if spec and spec.origin:
        stem, suffix = os.path.splitext(spec.origin)
        if suffix == ".so" and os.path.isfile(stem + ".py"):
            source = importlib.util.spec_from_file_location(name, stem + ".py")
            assert source and source.loader
            sys.modules[name] = importlib.util.module_from_spec(source)
            source.loader.exec_module(sys.modules[name])
    return importlib.import_module(name)


def instantiate(name: str) -> object:
    """An instance of `module:Class`."""
    module_name, path = name.split(":")
    try:
        module = import_module(module_name)
    except ModuleNotFoundError as error:
        if not f"{module_name}.".startswith(f"{error.name}."):
            raise
        places = f"in {os.getcwd()}, nor among the packages of {sys.executable}"
        raise SetupError(f"there is no module `{error.name}` {places}") from None
    found: Any = module
    for word in path.split("."):
        found = getattr(found, word, None)
    if not callable(found):
        raise SetupError(f"{module!r} has no class `{path}`")
    try:
        return found()
    except TypeError as error:
        if has_wrong_arguments(error):
            raise SetupError(f"it is made without arguments, but {error}") from None
        raise


def main() -> None:
    name, held_replies = sys.argv[1:]
    del sys.argv[1:]
    requests, replies = take_standard_streams()
    faulthandler.enable()
    sys.path[0] = os.getcwd()
    # Python would take a cached module for a file that was edited within the same second.
    sys.dont_write_bytecode = True
    sender = Sender(held_replies, replies)
    sender.send([GREETING])
    incoming = messages(requests)
    driver = Driver(next(incoming))
    sender.send([driver.start(lambda: instantiate(name))])
    for block in incoming:
        sender.send(driver.replies(block))
