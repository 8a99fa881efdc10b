# ACK comes 0.1 s after WARN.
format: 1
duration: 26
signals:
  handle: 0.1
actions: [[12.1, ACK]]
