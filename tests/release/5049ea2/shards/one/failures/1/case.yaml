# y left the tolerance at t = 0
format: 1
duration: 0.1
parameters: { gain: 1 }
