# It passes 30 m/s downhill, just after WARN.
format: 1
duration: 26
signals:
  handle: 1
  grade: -0.2
actions: [[7.5, ACK]]
