spec: { command: [python3, systems/ramp.py] }
sut: { model: models/ramp.yaml }
interface:
  parameters: { gain: { range: [1, 2] } }
  inputs: { u: { range: [0, 1] } }
  outputs: { y: { type: real } }
  actions: { inputs: [CLEAR], outputs: [HALF, DONE] }
step: 0.1
conformance: { tau: 0.15, epsilon: 0.25, duration: 1 }
