format: 1
duration: 10
parameters: { x0: 15.26951771507516 }
actions: [[2.59, ON], [2.62, ON], [2.67, ON], [2.68, ON], [2.73, ON], [2.75, ON], [2.86, ON], [2.91, ON]]
