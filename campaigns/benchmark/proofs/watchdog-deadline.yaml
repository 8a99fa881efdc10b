# TRIP is missing at t = 2.005
format: 1
duration: 2.2
actions: [[0, START], [2.01, ACK]]
