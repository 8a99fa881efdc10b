format: 1
duration: 1
actions: [[0.3, START]]
