# A planted fault: the final current is too high by 5 % of the range.
spec: { model: model.yaml }
sut:
  library: libfaulty-1.so
  isolate: false
  build: [cc, -O1, -shared, -fPIC, -I../../../../include, -DFAULT_1, sut.c, -o, libfaulty-1.so, -lm]
step: 1
conformance:
  tau: 10
  epsilon: { current: 0.04, voltage: 0.02 }
  duration: 2400
  norm: each
