format: 1
duration: 10
parameters: { x0: 3 }
actions: [[0.54, ON], [1.38, ON], [1.41, ON], [4.2, ON], [7.11, ON], [7.78, ON], [8.68, ON], [9.68, ON]]
