# A dosing pump adds up its flow. The two errors are smooth, and each is worst for one whole profile.
parameters: { ripple: 0, resonance: 0 }
inputs:
  flow: { range: [0, 1] }
states: { dose: 0, drift: 0, misfit: 0 }
outputs:
  total: dose + if(ripple, drift, 0) + if(resonance, resonance * (time / 40)^8 * exp(-misfit / 4), 0)
modes:
  dosing:
    flow:
      dose: flow
      drift: if(ripple, ripple * (flow - 0.5) * sin(0.05 * time^2 + 1.3 * time), 0)
      misfit: if(resonance, (flow - 0.5 - 0.4 * sin(0.9 * time))^2, 0)
