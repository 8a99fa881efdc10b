# A planted fault: the refractory time is 20 % long.
spec: { model: model.yaml }
sut:
  library: libfaulty-1.so
  isolate: false
  build: [cc, -O1, -shared, -fPIC, -I../../../../include, -DFAULT_1, sut.c, -o, libfaulty-1.so, -lm]
step: 0.002
conformance:
  tau: 0.02
  epsilon: 0.02
  duration: 5
