# The paper's thermostat against a sampled controller written in Rust. It passes.
spec: { model: models/thermostat.yaml }
sut: { builtin: thermostat }
step: 0.01
conformance:
  tau: 0.1
  epsilon: 0.5
  duration: 10
generate:
  actions:
    ON: { max_count: 8, min_gap: 0.5 }
search: { tests: 1000, seed: 1 }
