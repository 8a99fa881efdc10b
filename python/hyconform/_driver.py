"""Calls one instance of a class, in this process or in a host.

`src/adapter/kinds/python/wire.rs` is the other end, and describes the requests and the replies.
The plain binary runs this file too, on any Python from 3.8, so it uses only the standard library.
"""

from __future__ import annotations

import json
import struct
import traceback
from collections.abc import Callable, Iterator
from operator import itemgetter
from typing import Any

from ._io import Io

STEP = -1.0
RESET = -2.0
OUTPUTS = 1
OPERATIONS = 2
# The end of a traceback says most.
LONGEST_TRACEBACK = 16_000


class SetupError(Exception):
    """The system does not fit the campaign, whatever the test."""


def is_fault(error: BaseException) -> bool:
    """Whether the system is to blame. Ctrl-C is not its doing, nor is leaving a debugger, nor are
    pytest's `skip` and `fail`."""
    is_leaving = type(error).__module__ in ("bdb", "_pytest.outcomes")
    return isinstance(error, (Exception, SystemExit)) and not is_leaving


def describe(error: BaseException) -> str:
    """The traceback, without the frames that lead to the user's code."""
    frame = error.__traceback__
    while frame and frame.tb_frame.f_globals.get("__package__") in (__package__, "importlib"):
        frame = frame.tb_next
    text = "".join(traceback.format_exception(type(error), error, frame)).rstrip()
    text = text.encode(errors="backslashreplace").decode()
    return text if len(text) <= LONGEST_TRACEBACK else "…" + text[-LONGEST_TRACEBACK:]


def has_wrong_arguments(error: BaseException) -> bool:
    """Whether the call that raised it was refused before any of the callee had run."""
    frame = error.__traceback__
    return isinstance(error, TypeError) and frame is not None and frame.tb_next is None


class Driver:
    """After a reply with a fault, it answers no more."""

    def __init__(self, job: str | bytes) -> None:
        settings = json.loads(job)
        outputs = settings["outputs"]
        self.instance: Any = None
        self.has_failed = False
        self.dt = float(settings["step"])
        self.actions: list[str] = settings["actions"]
        self.parameter_names: list[str] = settings["parameters"]
        self.io = Io(settings["inputs"], outputs)
        self.parameters = struct.Struct(f"={len(self.parameter_names)}d")
        self.request = struct.Struct(f"={2 + len(settings['inputs'])}d")
        self.plain_reply = struct.Struct(f"=B{len(outputs)}d")
        self.pick_outputs = _picker(outputs)

    def start(self, make: Callable[[], object]) -> bytes:
        """Makes the instance, and returns the reply that says how that went."""
        try:
            self.instance = make()
            for method in ("reset", "step"):
                if not callable(getattr(self.instance, method, None)):
                    kind = type(self.instance).__name__
                    raise SetupError(f"`{kind}` has no method `{method}`")
        except BaseException as error:
            if has_wrong_arguments(error):
                return self.fail("misconfigured", f"it is made without arguments, but {error}")
            return self.fail_by(error, "unavailable")
        return self.full_reply()

    def replies(self, block: bytes) -> Iterator[bytes]:
        """Makes the calls of a block, and gives the reply to each."""
        if self.has_failed:
            return
        # This loop is most of the time of a test, so what it needs is looked up once.
        instance = self.instance
        dt = self.dt
        io = self.io
        outputs = io._outputs
        operations = io._operations
        pack = self.plain_reply.pack
        pick_outputs = self.pick_outputs
        for request in self.request.iter_unpack(block[self.parameters.size :]):
            io._request = request
            try:
                if request[0] == STEP:
                    instance.step(dt, io)
                elif request[0] == RESET:
                    values = self.parameters.unpack_from(block)
                    io._parameters = dict(zip(self.parameter_names, values))
                    instance.reset(io)
                else:
                    name = self.actions[int(request[0])]
                    self.action_method(name)(name, io)
            except BaseException as error:
                yield self.fail_call(error)
                return
            try:
                reply = self.full_reply() if operations else pack(OUTPUTS, *pick_outputs(outputs))
            except KeyError:
                reply = self.full_reply()
            outputs.clear()
            yield reply

    def action_method(self, name: str) -> Any:
        method = getattr(self.instance, "action", None)
        if not callable(method):
            raise SetupError(f"it was sent the input action `{name}`, but has no method `action`")
        return method

    def fail_call(self, error: BaseException) -> bytes:
        if has_wrong_arguments(error):
            methods = "reset(self, io), step(self, dt, io) and action(self, name, io)"
            return self.fail("misconfigured", f"{error}; the methods are {methods}")
        return self.fail_by(error, "crash")

    def fail_by(self, error: BaseException, kind: str) -> bytes:
        if not is_fault(error):
            raise error
        if isinstance(error, SetupError):
            return self.fail("misconfigured", str(error))
        return self.fail(kind, describe(error))

    def fail(self, kind: str, message: str) -> bytes:
        self.has_failed = True
        self.io._operations.append((kind, message, ""))
        return self.full_reply()

    def full_reply(self) -> bytes:
        """The reply to a call that did more than set every output, or less."""
        self.io._note_outputs()
        text = json.dumps(self.io._operations, ensure_ascii=False).encode(errors="replace")
        self.io._operations.clear()
        return struct.pack("=BQ", OPERATIONS, len(text)) + text


def _picker(names: list[str]) -> Callable[[dict[str, float]], tuple[float, ...]]:
    """What picks these entries of a dict. `itemgetter` gives a tuple only for several."""
    if len(names) == 1:
        name = names[0]
        return lambda values: (values[name],)
    return itemgetter(*names) if names else lambda _: ()
