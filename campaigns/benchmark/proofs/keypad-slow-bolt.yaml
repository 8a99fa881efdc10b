# bolt left the tolerance at t = 0.4
format: 1
duration: 0.95
actions: [[0, B], [0, D], [0, A], [0, A], [0, C], [0, B]]
