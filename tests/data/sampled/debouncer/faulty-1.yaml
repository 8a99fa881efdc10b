# A planted fault: the long press takes 20 % longer.
spec: { model: model.yaml }
sut:
  library: libfaulty-1.so
  isolate: false
  build: [cc, -O1, -shared, -fPIC, -I../../../../include, -DFAULT_1, sut.c, -o, libfaulty-1.so, -lm]
step: 0.001
conformance:
  tau: 0.01
  epsilon: 0.02
  duration: 2.5
generate:
  signals: { button: { shape: hold, points: 12 } }
