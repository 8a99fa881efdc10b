# A cruise at that cell.
format: 1
duration: 25
signals:
  altitude: 30
  field: 0
