# A long burn at full demand with little air.
format: 1
duration: 60
signals:
  demand: 1
  air: 0.5
  flame: 1
