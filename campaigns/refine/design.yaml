# The first link of a refinement: the design against the specification.
# hyconform refine campaigns/refine/design.yaml campaigns/refine/code.yaml
spec: { model: ../models/thermostat.yaml }
sut: { model: ../models/thermostat-design.yaml }
step: 0.01
conformance: { tau: 0.05, epsilon: 0.1, duration: 10 }
generate:
  actions:
    ON: { max_count: 8, min_gap: 0.5 }
search: { tests: 300, seed: 1 }
