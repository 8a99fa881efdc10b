# Three reopenings, then OPEN during the nudge.
format: 1
duration: 38
actions: [[1, OPEN], [7, BEAM], [13, BEAM], [19, BEAM], [26, OPEN]]
