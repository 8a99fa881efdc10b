# A heat pump's compressor and defrost control, in C.
spec: { model: models/heatpump.yaml }
sut:
  library: build/heatpump.so
  build: [cc, -O2, -shared, -fPIC, -I../../../include, -DFAULT=0, code/heatpump.c, -o, build/heatpump.so, -lm]
step: 0.125
conformance: { tau: 0.375, epsilon: 0.5, duration: 90 }
generate:
  signals:
    demand: { points: 16 }
