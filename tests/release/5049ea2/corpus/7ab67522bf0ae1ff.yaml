format: 1
duration: 10
parameters: { x0: 14.926770251818592 }
actions: [[8.95, ON]]
