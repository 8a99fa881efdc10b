# The loop with its controller in C. It passes.
spec: { model: loop.yaml }
sut:
  model: loop.yaml
  parts:
    control:
      library: built/libpid.so
      build: [make, built/libpid.so]
      period: 0.1
      immediate: true
step: 0.05
conformance: { tau: 0, epsilon: 1e-5, duration: 20 }
generate:
  signals:
    setpoint: { shape: hold, points: 4 }
search: { tests: 100, seed: 1 }
