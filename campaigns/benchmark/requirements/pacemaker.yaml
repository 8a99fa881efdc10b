# Only a train of eight beats, each 0.12 to 0.2 after the last, holds pacing off for so long.
sut: { model: models/pacemaker.yaml }
step: 0.01
duration: 10
requirements:
  paces: always[2, 8] eventually[0, 1.45] (PACE or SENSE)
