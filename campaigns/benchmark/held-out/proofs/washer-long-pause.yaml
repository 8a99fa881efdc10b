# A pause of 42 minutes in the middle of the wash.
format: 1
duration: 64
actions: [[1, START], [8, PAUSE], [50, START]]
