# Bergman's minimal model of glucose, with a pump that acts on a lagging sensor. Times are in minutes.
parameters:
  start: { range: [90, 160] }
  sensitivity: { range: [0.8, 1.2] }
inputs:
  meal: { range: [0, 3] }
  sensor_error: { range: [-15, 15] }
states: { glucose: start, action: 0, insulin: 0, gut: 0, sensed: start }
outputs: [glucose]
definitions:
  pump: clamp(0.15 * (sensed + sensor_error - 100), 0, 12)
modes:
  run:
    flow:
      gut: (meal - gut) / 20
      glucose: -0.01 * (glucose - 100) - action * glucose + gut
      action: -0.025 * action + 0.000013 * sensitivity * insulin
      insulin: -0.09 * insulin + pump
      sensed: (glucose - sensed) / 12
