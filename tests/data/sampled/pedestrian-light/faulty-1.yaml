# A planted fault: the walk phase is 20 % short.
spec: { model: model.yaml }
sut:
  library: libfaulty-1.so
  isolate: false
  build: [cc, -O1, -shared, -fPIC, -I../../../../include, -DFAULT_1, sut.c, -o, libfaulty-1.so, -lm]
step: 0.02
conformance:
  tau: 0.2
  epsilon: 0.02
  duration: 50
  norm: each
