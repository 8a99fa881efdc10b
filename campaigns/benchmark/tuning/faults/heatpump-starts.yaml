# After its sixth start, the compressor rests for 6 minutes, not 3.
spec: { model: ../models/heatpump.yaml }
sut:
  library: ../build/heatpump-starts.so
  build: [cc, -O2, -shared, -fPIC, -I../../../../include, -DFAULT=1, ../code/heatpump.c, -o, ../build/heatpump-starts.so, -lm]
step: 0.125
conformance: { tau: 0.375, epsilon: 0.5, duration: 90 }
generate:
  signals:
    demand: { points: 16 }
