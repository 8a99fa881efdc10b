# ARCH-COMP's chasing cars: one that is driven, and four that follow it.
inputs:
  throttle: { range: [0, 1] }
  brake: { range: [0, 1] }
states: { y1: 0, v1: 0 }
outputs: { y1: y1, y2: car2.y, y3: car3.y, y4: car4.y, y5: car5.y }
modes:
  driving: { flow: { y1: v1, v1: -throttle - brake * v1 } }
parts:
  car2: { model: parts/follower.yaml, parameters: { start: 10 }, inputs: { before: y1 } }
  car3: { model: parts/follower.yaml, parameters: { start: 20 }, inputs: { before: y2 } }
  car4: { model: parts/follower.yaml, parameters: { start: 30 }, inputs: { before: y3 } }
  car5: { model: parts/follower.yaml, parameters: { start: 40 }, inputs: { before: y4 } }
