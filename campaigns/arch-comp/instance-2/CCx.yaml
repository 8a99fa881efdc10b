# ARCH-COMP's CCx, with inputs that are held for 5 s at a time.
sut: { model: ../../models/chasing-cars.yaml }
step: 0.05
duration: 100
generate:
  signals:
    throttle: { shape: hold, every: 5 }
    brake: { shape: hold, every: 5 }
requirements:
  CCx: always[0, 50] (y2 - y1 > 7.5 and y3 - y2 > 7.5 and y4 - y3 > 7.5 and y5 - y4 > 7.5)
