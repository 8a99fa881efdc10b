format: 1
duration: 1
parameters: { gain: 2 }
signals: { u: 1 }
actions: [[0.4, CLEAR]]
