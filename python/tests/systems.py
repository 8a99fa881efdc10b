"""Classes that the tests run both in their own process and in a host."""

import math
import sys


class LowPass:
    def reset(self, io):
        self.y = 0.0
        io.set("y", self.y)

    def step(self, dt, io):
        self.y += dt * (io.input("u") - self.y) / 0.5
        self.report(io)

    def report(self, io):
        io.set("y", self.y)


def reporting(report):
    """A filter that is right until time 0.5, and from then on reports its output so."""

    class Changed(LowPass):
        def report(self, io):
            return report(io, self.y) if io.time() >= 0.5 else super().report(io)

    return Changed


def numpy():
    import numpy

    return numpy


def hiding_a_wrong_name(io, y):
    try:
        io.input("v")
    except KeyError:
        io.set("y", y)


Silent = reporting(lambda io, y: None)
Returning = reporting(lambda io, y: {"y": y})
Misspelling = reporting(lambda io, y: io.set("Y", y))
GivingNone = reporting(lambda io, y: io.set("y", None))
GivingText = reporting(lambda io, y: io.set("y", str(y)))
GivingComplex = reporting(lambda io, y: io.set("y", numpy().complex128(y)))
GivingTwo = reporting(lambda io, y: io.set("y", numpy().array([y, y])))
GivingMasked = reporting(lambda io, y: io.set("y", numpy().ma.masked))
GivingNan = reporting(lambda io, y: io.set("y", math.nan))
GivingSingle = reporting(lambda io, y: io.set("y", numpy().float32(y)))
GivingMatrix = reporting(lambda io, y: io.set("y", numpy().array([[y]])))
GivingMore = reporting(lambda io, y: (io.set("y", y), io.set("state", "warm")))
Exiting = reporting(lambda io, y: sys.exit(0))
EmittingTooLate = reporting(lambda io, y: (io.set("y", y), io.emit_at(9, "LATE")))
AskingWrongly = reporting(lambda io, y: io.set("y", io.input("U")))
AskingForParameter = reporting(lambda io, y: io.set("y", io.parameter("gain")))
HidingAWrongName = reporting(hiding_a_wrong_name)


class Fragile(LowPass):
    def step(self, dt, io):
        if io.input("u") > 0.5:
            raise ValueError("too much: \udc80 é")
        super().step(dt, io)


class FailingToReset(LowPass):
    def reset(self, io):
        raise OSError("no sensor")


class FailingToStart(LowPass):
    def __init__(self):
        raise OSError("no licence")


class NeedingArguments(LowPass):
    def __init__(self, gain):
        self.gain = gain


class WithoutStep:
    def reset(self, io):
        io.set("y", 0)


class WithoutDt(LowPass):
    def step(self, io):
        pass


class Mirror:
    """Shows all that `io` gives it."""

    def reset(self, io):
        assert io.parameters() == {"p": io.parameter("p"), "fixed": 7.0}
        self.set_all(io, 0)

    def step(self, dt, io):
        assert io.inputs() == {"u": io.input("u")}
        if io.time() == 0.5:
            self.set_all(io, -1)
            io.emit_at(0.625, "INSIDE")
            io.emit("AFTER")
        self.set_all(io, io.time() + dt)

    def action(self, name, io):
        io.set("clock", 100 + len(name))

    def set_all(self, io, clock):
        io.set("clock", clock)
        io.set("sum", io.input("u") + io.parameter("p"))
        io.set("late", clock > 0.5)
