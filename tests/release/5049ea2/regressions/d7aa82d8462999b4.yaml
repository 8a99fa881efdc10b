# y left the tolerance at t = 6.43
format: 1
duration: 6.5
parameters: { x0: 5 }
actions: [[6.4, ON]]
