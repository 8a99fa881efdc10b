# A planted fault: the request is never cleared.
spec: { model: model.yaml }
sut:
  library: libfaulty-2.so
  isolate: false
  build: [cc, -O1, -shared, -fPIC, -I../../../../include, -DFAULT_2, sut.c, -o, libfaulty-2.so, -lm]
step: 0.02
conformance:
  tau: 0.2
  epsilon: 0.02
  duration: 50
  norm: each
