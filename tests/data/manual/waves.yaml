# The model that the waves in docs/campaigns.md are fed to.
inputs: { hum: , pwm: , sweep: , button: , sensor: }
outputs: { y: hum + pwm + sweep + button + sensor }
modes: { run: }
