# A planted fault: the hold counter is not cleared by a new press.
spec: { model: model.yaml }
sut:
  library: libfaulty-2.so
  isolate: false
  build: [cc, -O1, -shared, -fPIC, -I../../../../include, -DFAULT_2, sut.c, -o, libfaulty-2.so, -lm]
step: 0.001
conformance:
  tau: 0.01
  epsilon: 0.02
  duration: 2.5
generate:
  signals: { button: { shape: hold, points: 12 } }
