# The second link: the code against the design.
# hyconform refine campaigns/refine/design.yaml campaigns/refine/code.yaml
spec: { model: ../models/thermostat-design.yaml }
sut: { builtin: thermostat }
step: 0.01
conformance: { tau: 0.1, epsilon: 0.4, duration: 10 }
generate:
  actions:
    ON: { max_count: 8, min_gap: 0.5 }
search: { tests: 300, seed: 1 }
