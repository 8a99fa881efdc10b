# Four spins in a row are stopped.
format: 1
duration: 32
actions: [[1, START], [16, SHAKE], [19, SHAKE], [22, SHAKE], [25, SHAKE]]
