# The controller in C, with an integral that winds up while the output is at its limit.
spec: { model: loop.yaml }
sut:
  model: loop.yaml
  parts:
    control:
      library: built/pid-faulty.{dll}
      build: [cc, -O2, -shared, -fPIC, -I../../include, -DFAULTY, pid_library.c, -o, "built/pid-faulty.{dll}"]
      period: 0.1
      immediate: true
step: 0.05
conformance: { tau: 0, epsilon: 0.05, duration: 20 }
generate:
  signals:
    setpoint: { shape: hold, points: 4 }
search: { tests: 100, seed: 1 }
