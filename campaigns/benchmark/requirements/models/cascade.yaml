# Two tanks that drain by Torricelli's law, the first through a valve into the second.
inputs:
  pump: { range: [0, 1] }
  valve: { range: [0.2, 1] }
states: { upper: 0.5, lower: 0.5 }
outputs: [upper, lower]
definitions:
  through: 0.6 * valve * sqrt(max(upper, 0))
modes:
  run: { flow: { upper: pump - through, lower: "through - 0.4 * sqrt(max(lower, 0))" } }
