# The third BEAM comes at a gap of 0.06.
format: 1
duration: 26
actions: [[1, OPEN], [7, BEAM], [13, BEAM], [21.75, BEAM]]
