# Demand that ends in the first half minute of a defrost cuts the defrost short.
spec: { model: ../models/heatpump.yaml }
sut:
  library: ../build/heatpump-abort.so
  build: [cc, -O2, -shared, -fPIC, -I../../../../include, -DFAULT=3, ../code/heatpump.c, -o, ../build/heatpump-abort.so, -lm]
step: 0.125
conformance: { tau: 0.375, epsilon: 0.5, duration: 90 }
generate:
  signals:
    demand: { points: 16 }
