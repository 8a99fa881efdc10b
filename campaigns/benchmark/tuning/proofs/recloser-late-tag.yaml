# The tag is set 0.2 s before the second reclosing.
format: 1
duration: 8
signals:
  current: 4
  tag: { shape: hold, points: [[0, 0], [4.5, 1]] }
