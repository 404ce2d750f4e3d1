# The comparison tables in results/comparison: every policy on the paper's scenario, at three imbalances.
version: 1
name: comparison
scenario: paper
seeds: 5
policies: [abs, abs-plus, abs-exact, online-dynamic, no-sharing, equal-split, proportional-fair, max-rate]
tie:
  - cells.0.arrivals.rate: &light [0.1, 0.3, 0.5]
    cells.3.arrivals.rate: *light
    cells.1.arrivals.rate: &heavy [0.9, 0.7, 0.5]
    cells.2.arrivals.rate: *heavy
optima: [no-sharing, static, dynamic, static-exact, periodic-exact, dynamic-exact]
