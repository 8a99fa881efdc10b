format: 1
name: every key
spec: { model: models/every-key.yaml, choices: earliest, parameters: { base: { range: [1, 2] } } }
sut: { model: models/every-key.yaml, choices: earliest }
step: 0.05
conformance:
  tau: 0.2
  epsilon:
    x: { absolute: 0.3, relative: 0.01, of_range: 0.02, tau: 0.3 }
    "*": 0.5
  duration: 2
  max_jumps: 100
  relation: extended
  norm: each
  between: linear
  actions: ordered
  direction: sut-in-spec
generate:
  parameters: { gear: { range: [1, 2] } }
  signals:
    u: { range: [0.5, 1], shape: hold, points: 3 }
    v: { shape: linear, max_rate: 2 }
    w: { shape: smooth }
  actions: { BACK: { max_count: 1, min_gap: 0.5 } }
search: { strategy: coverage, tests: 10, time: 10m, seed: 1, width: 4, candidates: 100 }
shrink: { runs: 20, time: 60s }
require: { modes: 1, transitions: 0.5 }
