# x left the tolerance at t = 4.3
format: 1
duration: 4.6
parameters: { x0: 0.8, y0: 3.2, vx0: 0.3, vy0: 0.4 }
