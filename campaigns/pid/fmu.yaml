# The loop with its controller as an FMU. It passes.
spec: { model: loop.yaml }
sut:
  model: loop.yaml
  parts:
    control:
      fmu: pid_fmu
      build: [cc, -O1, -shared, -fPIC, -I../systems, pid_fmu.c, -lm, -o, "pid_fmu/binaries/{platform}/pid.{dll}"]
      names: { y: measured }
      period: 0.1
      immediate: true
step: 0.05
conformance: { tau: 0, epsilon: 1e-5, duration: 20 }
generate:
  signals:
    setpoint: { shape: hold, points: 4 }
search: { tests: 100, seed: 1 }
