# A planted fault: the rest speed is too high by 5 % of the range of the velocity.
spec: { model: model.yaml }
sut:
  library: libfaulty-1.so
  isolate: false
  build: [cc, -O1, -shared, -fPIC, -I../../../../include, -DFAULT_1, sut.c, -o, libfaulty-1.so, -lm]
step: 0.001
conformance:
  tau: 0.03
  epsilon: { height: 0.04, velocity: 0.3 }
  duration: 2.8
  norm: each
