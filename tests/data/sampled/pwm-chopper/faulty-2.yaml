# A planted fault: the period is 20 % long.
spec: { model: model.yaml }
sut:
  library: libfaulty-2.so
  isolate: false
  build: [cc, -O1, -shared, -fPIC, -I../../../../include, -DFAULT_2, sut.c, -o, libfaulty-2.so, -lm]
step: 0.0025
conformance:
  tau: 0.025
  epsilon: { current: 0.15, gate: 0.02 }
  duration: 7
  norm: each
