# ARCH-COMP's automatic transmission, with its requirements. They can be violated, so it fails.
# The formulas are as published, so `check` warns that the bound 0.001 is finer than the step.
sut: { model: models/transmission.yaml }
step: 0.01
duration: 33
requirements:
  AT1: always[0, 20] (speed < 120)
  AT2: always[0, 10] (RPM < 4750)
  AT51: always[0, 30] ((gear != 1 and eventually[0.001, 0.1] (gear == 1)) -> eventually[0.001, 0.1] always[0, 2.5] (gear == 1))
  AT52: always[0, 30] ((gear != 2 and eventually[0.001, 0.1] (gear == 2)) -> eventually[0.001, 0.1] always[0, 2.5] (gear == 2))
  AT53: always[0, 30] ((gear != 3 and eventually[0.001, 0.1] (gear == 3)) -> eventually[0.001, 0.1] always[0, 2.5] (gear == 3))
  AT54: always[0, 30] ((gear != 4 and eventually[0.001, 0.1] (gear == 4)) -> eventually[0.001, 0.1] always[0, 2.5] (gear == 4))
  AT6a: (always[0, 30] (RPM < 3000)) -> always[0, 4] (speed < 35)
  AT6b: (always[0, 30] (RPM < 3000)) -> always[0, 8] (speed < 50)
  AT6c: (always[0, 30] (RPM < 3000)) -> always[0, 20] (speed < 65)
search: { tests: 300, seed: 1 }
