# A cruise at 38,000 feet towards a high field.
format: 1
duration: 6
signals:
  altitude: 38
  field: 7
