# One bolus, then seven requests in its lockout.
format: 1
duration: 16
parameters: { lockout: 10 }
actions: [[1, DEMAND], [4, DEMAND], [5, DEMAND], [6, DEMAND], [7, DEMAND], [8, DEMAND], [9, DEMAND], [10, DEMAND]]
