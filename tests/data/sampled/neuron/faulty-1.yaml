# A planted fault: the threshold is too high by 5 % of the range.
spec: { model: model.yaml }
sut:
  library: libfaulty-1.so
  isolate: false
  build: [cc, -O1, -shared, -fPIC, -I../../../../include, -DFAULT_1, sut.c, -o, libfaulty-1.so, -lm]
step: 0.02
conformance:
  tau: 0.4
  epsilon: 0.75
  duration: 55
