# A planted fault: a sensed beat does not restart the escape interval.
spec: { model: model.yaml }
sut:
  library: libfaulty-2.so
  isolate: false
  build: [cc, -O1, -shared, -fPIC, -I../../../../include, -DFAULT_2, sut.c, -o, libfaulty-2.so, -lm]
step: 0.002
conformance:
  tau: 0.02
  epsilon: 0.02
  duration: 5
