# One early pause, and one just before the wash ends.
format: 1
duration: 20
actions: [[1, START], [5, PAUSE], [6, START], [13.75, PAUSE]]
