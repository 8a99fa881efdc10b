# What the loop must do, with the controller in C and no reference. It passes, and the faulty
# controller overshoots.
sut:
  model: loop.yaml
  parts:
    control:
      library: built/pid.{dll}
      build: [cc, -O2, -shared, -fPIC, -I../../include, pid_library.c, -o, "built/pid.{dll}"]
      period: 0.1
      immediate: true
step: 0.05
duration: 30
requirements:
  overshoot: always (y < 9.6)
  settling: >
    always (time >= 10 and historically[0, 10] (setpoint == prev(setpoint)) -> abs(y - setpoint) < 0.2)
generate:
  signals:
    setpoint: { shape: hold, points: 3 }
search: { tests: 100, seed: 1 }
