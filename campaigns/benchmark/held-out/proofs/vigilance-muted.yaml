# The driver answers four warnings, and waits for a fifth.
format: 1
duration: 68
signals:
  handle: 0.1
actions: [[13, ACK], [26, ACK], [39, ACK], [52, ACK]]
