"""A first-order lag, which `pythonfmu build` makes an FMU of."""

import math

from pythonfmu import Fmi2Causality, Fmi2Slave, Real


class Lag(Fmi2Slave):
    def __init__(self, **settings):
        super().__init__(**settings)
        self.u = 0.0
        self.y = 0.0
        self.register_variable(Real("u", causality=Fmi2Causality.input))
        self.register_variable(Real("y", causality=Fmi2Causality.output))

    def do_step(self, time, step):
        self.y += (1 - math.exp(-step)) * (1 + self.u - self.y)
        return True
