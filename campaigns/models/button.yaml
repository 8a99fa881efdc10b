# A debouncer that feeds a click detector. PRESS and RELEASE stay between the two.
inputs: { contact: { type: boolean } }
parts:
  debouncer: { model: parts/debouncer.yaml }
  clicks: { model: parts/clicks.yaml }
outputs: { down: debouncer.down }
actions: { outputs: [CLICK, DOUBLE, LONG] }
