# A planted fault: the damping is 20 % high.
spec: { model: model.yaml }
sut:
  library: libfaulty-1.so
  isolate: false
  build: [cc, -O1, -shared, -fPIC, -I../../../../include, -DFAULT_1, sut.c, -o, libfaulty-1.so, -lm]
step: 0.005
conformance:
  tau: 0.05
  epsilon: { angle: 0.15, speed: 0.4 }
  duration: 6
  norm: each
