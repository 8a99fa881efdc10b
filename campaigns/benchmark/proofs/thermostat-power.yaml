# y left the tolerance at t = 4.35
format: 1
duration: 4.4
parameters: { x0: 5 }
actions: [[4.3, ON]]
