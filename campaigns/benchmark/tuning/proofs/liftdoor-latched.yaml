# CLOSE comes just before the door is open again.
format: 1
duration: 14
actions: [[1, OPEN], [7, BEAM], [8.875, CLOSE]]
