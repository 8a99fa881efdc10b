# A planted fault: the angle does not wrap backwards.
spec: { model: model.yaml }
sut:
  library: libfaulty-2.so
  isolate: false
  build: [cc, -O1, -shared, -fPIC, -I../../../../include, -DFAULT_2, sut.c, -o, libfaulty-2.so, -lm]
step: 0.005
conformance:
  tau: 0.05
  epsilon: { angle: 0.15, speed: 0.4 }
  duration: 6
  norm: each
