# The thermostat, model against model, as `benches/scipy_thermostat.py` also writes it for SciPy.
spec: { model: ../../campaigns/models/thermostat-design.yaml, parameters: { switch_off_at: 18 } }
sut: { model: ../../campaigns/models/thermostat-design.yaml, parameters: { switch_off_at: 17.99 } }
step: 0.01
conformance: { tau: 0.1, epsilon: 0.5, duration: 10 }
search: { strategy: random, seed: 1 }
