# A planted fault: the overload limit is 5 % high.
spec: { model: model.yaml }
sut:
  library: libfaulty-1.so
  isolate: false
  build: [cc, -O1, -shared, -fPIC, -I../../../../include, -DFAULT_1, sut.c, -o, libfaulty-1.so, -lm]
step: 0.002
conformance:
  tau: 0.016
  epsilon: { heat: 1, closed: 0.02 }
  duration: 5.5
  norm: each
