# Seven people walk in, 2 s apart.
format: 1
duration: 24
actions: [[1, OPEN], [4, BEAM], [6, BEAM], [8, BEAM], [10, BEAM], [12, BEAM], [14, BEAM], [16, BEAM]]
