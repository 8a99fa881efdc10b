# A planted fault: the static friction is too high by 5 % of the range of the push.
spec: { model: model.yaml }
sut:
  library: libfaulty-1.so
  isolate: false
  build: [cc, -O1, -shared, -fPIC, -I../../../../include, -DFAULT_1, sut.c, -o, libfaulty-1.so, -lm]
step: 0.002
conformance:
  tau: 0.06
  epsilon: { position: 0.1, velocity: 0.2 }
  duration: 5
  norm: each
