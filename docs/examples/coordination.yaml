# What coordination is worth: QoE against the periods between renegotiations, H, under steady, bursty and daily load.
version: 1
scenarios: [suite-1/paper, suite-1/bursts, suite-1/day-night]
seeds: 5
policies: [abs, abs-plus, abs-exact]
optima: [no-sharing, static-exact, periodic-exact, dynamic-exact]
guarantee: exact
set: { policies.abs.v: 0.1 }
tie: # ABS sums its prices over H periods, so its step shrinks as H grows
  policies.abs.hyperperiod: [2, 5, 10, 20, 50, 100, 200]
  policies.abs.stepSize: [1, 0.4, 0.2, 0.1, 0.04, 0.02, 0.01]
