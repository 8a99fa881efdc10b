# REST was not expected at t = 1.977
format: 1
duration: 2
parameters: { height: 0.639 }
