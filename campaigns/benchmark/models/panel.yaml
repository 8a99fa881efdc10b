# A panel whose keys do nothing to the bolt.
outputs: { bolt: 0 }
actions: { inputs: [A, B, C, D] }
modes: { locked: }
transitions: [{ action: A }, { action: B }, { action: C }, { action: D }]
