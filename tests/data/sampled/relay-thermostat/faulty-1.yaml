# A planted fault: the minimum on-time is 20 % long.
spec: { model: model.yaml }
sut:
  library: libfaulty-1.so
  isolate: false
  build: [cc, -O1, -shared, -fPIC, -I../../../../include, -DFAULT_1, sut.c, -o, libfaulty-1.so, -lm]
step: 0.05
conformance:
  tau: 2.5
  epsilon: { temperature: 0.2, heater: 0.02 }
  duration: 90
  norm: each
