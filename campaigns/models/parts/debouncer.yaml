# Samples a contact, and believes a change once it has seen it so many times in a row.
parameters: { samples: 3 }
inputs: { contact: { type: boolean } }
states: { count: 0 }
outputs: { down: in(pressed) }
actions: { outputs: [PRESS, RELEASE] }
modes: { released: , pressed: }
transitions:
  - { every: 0.01, reset: { count: "if(contact != down, count + 1, 0)" } }
  - { every: 0.01, from: released, to: pressed, guard: count >= samples, action: PRESS, reset: { count: 0 } }
  - { every: 0.01, from: pressed, to: released, guard: count >= samples, action: RELEASE, reset: { count: 0 } }
