# A planted fault: the drive saturates 5 % of its range too low.
spec: { model: model.yaml }
sut:
  library: libfaulty-1.so
  isolate: false
  build: [cc, -O1, -shared, -fPIC, -I../../../../include, -DFAULT_1, sut.c, -o, libfaulty-1.so, -lm]
step: 0.002
conformance:
  tau: 0.02
  epsilon: 0.2
  duration: 5
  norm: each
