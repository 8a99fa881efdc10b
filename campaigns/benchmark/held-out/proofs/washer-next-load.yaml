# One shake in each of two programmes, the second started at once.
format: 1
duration: 50
actions: [[1, START], [16, SHAKE], [23.125, START], [38, SHAKE]]
