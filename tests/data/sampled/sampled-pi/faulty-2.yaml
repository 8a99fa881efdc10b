# A planted fault: the sample period is 20 % long.
spec: { model: model.yaml }
sut:
  library: libfaulty-2.so
  isolate: false
  build: [cc, -O1, -shared, -fPIC, -I../../../../include, -DFAULT_2, sut.c, -o, libfaulty-2.so, -lm]
step: 0.002
conformance:
  tau: 0.02
  epsilon: 0.2
  duration: 5
  norm: each
