# ARCH-COMP's chasing cars, with their requirements. They can be violated, so it fails.
sut: { model: models/chasing-cars.yaml }
step: 0.05
duration: 100
requirements:
  CC1: always[0, 100] (y5 - y4 <= 40)
  CC2: always[0, 70] eventually[0, 30] (y5 - y4 >= 15)
  CC3: always[0, 80] ((always[0, 20] (y2 - y1 <= 20)) or (eventually[0, 20] (y5 - y4 >= 40)))
  CC4: always[0, 65] eventually[0, 30] always[0, 5] (y5 - y4 >= 8)
  CC5: always[0, 72] eventually[0, 8] ((always[0, 5] (y2 - y1 >= 9)) -> always[5, 20] (y5 - y4 >= 9))
  CCx: always[0, 50] (y2 - y1 > 7.5 and y3 - y2 > 7.5 and y4 - y3 > 7.5 and y5 - y4 > 7.5)
search: { tests: 300, seed: 1 }
