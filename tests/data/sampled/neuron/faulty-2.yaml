# A planted fault: the refractory time is 20 % short.
spec: { model: model.yaml }
sut:
  library: libfaulty-2.so
  isolate: false
  build: [cc, -O1, -shared, -fPIC, -I../../../../include, -DFAULT_2, sut.c, -o, libfaulty-2.so, -lm]
step: 0.02
conformance:
  tau: 0.4
  epsilon: 0.75
  duration: 55
