# A wind turbine above its rated wind. The pitch of its blades holds the rotor's speed, and turns only so fast.
inputs:
  wind: { range: [10, 20], nominal: 14 }
states: { rotor: 1, pitch: 8, integral: 8 }
outputs: [rotor, pitch]
definitions:
  torque: (wind / 11)^2 * exp(-0.06 * pitch) * (1.5 - 0.5 * rotor)
  demand: clamp(integral + 40 * (rotor - 1), 0, 40)
modes:
  run:
    flow:
      rotor: (torque - min(rotor^2, 1)) / 10
      pitch: clamp(2 * (demand - pitch), -3, 3)
      integral: 10 * (rotor - 1) + 0.2 * (demand - integral - 40 * (rotor - 1))
