# A planted fault: the short-circuit delay is 20 % long.
spec: { model: model.yaml }
sut:
  library: libfaulty-2.so
  isolate: false
  build: [cc, -O1, -shared, -fPIC, -I../../../../include, -DFAULT_2, sut.c, -o, libfaulty-2.so, -lm]
step: 0.002
conformance:
  tau: 0.016
  epsilon: { heat: 1, closed: 0.02 }
  duration: 5.5
  norm: each
