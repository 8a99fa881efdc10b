# A planted fault: the on-time is not cleared when the heater starts again.
spec: { model: model.yaml }
sut:
  library: libfaulty-2.so
  isolate: false
  build: [cc, -O1, -shared, -fPIC, -I../../../../include, -DFAULT_2, sut.c, -o, libfaulty-2.so, -lm]
step: 0.05
conformance:
  tau: 2.5
  epsilon: { temperature: 0.2, heater: 0.02 }
  duration: 90
  norm: each
