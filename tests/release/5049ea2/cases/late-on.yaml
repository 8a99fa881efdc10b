format: 1
duration: 10
parameters: { x0: 5 }
actions: [[8, ON]]
choices: [0.3, 0]
