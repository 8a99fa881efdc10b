tau: 0.1
norm: each
epsilon: { y: 20, "*": { of_range: 0.1, absolute: 0.1 } }
