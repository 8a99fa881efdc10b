# x left the tolerance at t = 5.8
format: 1
duration: 6.1
parameters: { x0: 0.21, y0: 3.43, vx0: -0.4, vy0: 0 }
