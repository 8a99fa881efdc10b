# ARCH-COMP's AT2, with inputs that are held for 5 s at a time.
sut: { model: ../../models/transmission.yaml }
step: 0.01
duration: 33
generate:
  signals:
    throttle: { shape: hold, every: 5 }
    brake: { shape: hold, every: 5 }
requirements:
  AT2: always[0, 10] (RPM < 4750)
