inputs: { enabled: { range: [0, 1] } }
outputs: { level: enabled, zero: 0 }
modes: { running: {} }
