# The loop with its controller in C. It passes.
spec: { model: loop.yaml }
sut:
  model: loop.yaml
  parts:
    control:
      library: built/pid.{dll}
      build: [cc, -O2, -shared, -fPIC, -I../../include, pid_library.c, -o, "built/pid.{dll}"]
      period: 0.1
      immediate: true
step: 0.05
conformance: { tau: 0, epsilon: 1e-5, duration: 20 }
generate:
  signals:
    setpoint: { shape: hold, points: 4 }
search: { tests: 100, seed: 1 }
