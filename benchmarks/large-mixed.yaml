# Four operators in eight regions, 30 clients a cell, on mixed channels. Each operator is busy in two regions.
version: 1
name: large-mixed
periods: 3000
cells:
  - { operator: A, region: r1, clients: 30, arrivals: { rate: 0.9 }, channel: { model: levels, mbps: [8, 12, 20, 30] } }
  - {
      operator: B,
      region: r1,
      clients: 30,
      arrivals: { rate: 0.1 },
      channel: { model: markov, mbps: [9, 24], leave: [0.05, 0.05] },
    }
  - {
      operator: C,
      region: r1,
      clients: 30,
      arrivals: { rate: 0.6 },
      channel: { model: levels, mbps: [6, 15, 40], probabilities: [0.2, 0.5, 0.3] },
    }
  - { operator: D, region: r1, clients: 30, arrivals: { rate: 0.3 }, channel: { model: levels, mbps: [8, 12, 20, 30] } }
  - {
      operator: A,
      region: r2,
      clients: 30,
      arrivals: { rate: 0.1 },
      channel: { model: levels, mbps: [6, 15, 40], probabilities: [0.2, 0.5, 0.3] },
    }
  - { operator: B, region: r2, clients: 30, arrivals: { rate: 0.6 }, channel: { model: levels, mbps: [8, 12, 20, 30] } }
  - {
      operator: C,
      region: r2,
      clients: 30,
      arrivals: { rate: 0.3 },
      channel: { model: markov, mbps: [9, 24], leave: [0.05, 0.05] },
    }
  - {
      operator: D,
      region: r2,
      clients: 30,
      arrivals: { rate: 0.9 },
      channel: { model: levels, mbps: [6, 15, 40], probabilities: [0.2, 0.5, 0.3] },
    }
  - {
      operator: A,
      region: r3,
      clients: 30,
      arrivals: { rate: 0.6 },
      channel: { model: markov, mbps: [9, 24], leave: [0.05, 0.05] },
    }
  - {
      operator: B,
      region: r3,
      clients: 30,
      arrivals: { rate: 0.3 },
      channel: { model: levels, mbps: [6, 15, 40], probabilities: [0.2, 0.5, 0.3] },
    }
  - { operator: C, region: r3, clients: 30, arrivals: { rate: 0.9 }, channel: { model: levels, mbps: [8, 12, 20, 30] } }
  - {
      operator: D,
      region: r3,
      clients: 30,
      arrivals: { rate: 0.1 },
      channel: { model: markov, mbps: [9, 24], leave: [0.05, 0.05] },
    }
  - { operator: A, region: r4, clients: 30, arrivals: { rate: 0.3 }, channel: { model: levels, mbps: [8, 12, 20, 30] } }
  - {
      operator: B,
      region: r4,
      clients: 30,
      arrivals: { rate: 0.9 },
      channel: { model: markov, mbps: [9, 24], leave: [0.05, 0.05] },
    }
  - {
      operator: C,
      region: r4,
      clients: 30,
      arrivals: { rate: 0.1 },
      channel: { model: levels, mbps: [6, 15, 40], probabilities: [0.2, 0.5, 0.3] },
    }
  - { operator: D, region: r4, clients: 30, arrivals: { rate: 0.6 }, channel: { model: levels, mbps: [8, 12, 20, 30] } }
  - {
      operator: A,
      region: r5,
      clients: 30,
      arrivals: { rate: 0.9 },
      channel: { model: levels, mbps: [6, 15, 40], probabilities: [0.2, 0.5, 0.3] },
    }
  - { operator: B, region: r5, clients: 30, arrivals: { rate: 0.1 }, channel: { model: levels, mbps: [8, 12, 20, 30] } }
  - {
      operator: C,
      region: r5,
      clients: 30,
      arrivals: { rate: 0.6 },
      channel: { model: markov, mbps: [9, 24], leave: [0.05, 0.05] },
    }
  - {
      operator: D,
      region: r5,
      clients: 30,
      arrivals: { rate: 0.3 },
      channel: { model: levels, mbps: [6, 15, 40], probabilities: [0.2, 0.5, 0.3] },
    }
  - {
      operator: A,
      region: r6,
      clients: 30,
      arrivals: { rate: 0.1 },
      channel: { model: markov, mbps: [9, 24], leave: [0.05, 0.05] },
    }
  - {
      operator: B,
      region: r6,
      clients: 30,
      arrivals: { rate: 0.6 },
      channel: { model: levels, mbps: [6, 15, 40], probabilities: [0.2, 0.5, 0.3] },
    }
  - { operator: C, region: r6, clients: 30, arrivals: { rate: 0.3 }, channel: { model: levels, mbps: [8, 12, 20, 30] } }
  - {
      operator: D,
      region: r6,
      clients: 30,
      arrivals: { rate: 0.9 },
      channel: { model: markov, mbps: [9, 24], leave: [0.05, 0.05] },
    }
  - { operator: A, region: r7, clients: 30, arrivals: { rate: 0.6 }, channel: { model: levels, mbps: [8, 12, 20, 30] } }
  - {
      operator: B,
      region: r7,
      clients: 30,
      arrivals: { rate: 0.3 },
      channel: { model: markov, mbps: [9, 24], leave: [0.05, 0.05] },
    }
  - {
      operator: C,
      region: r7,
      clients: 30,
      arrivals: { rate: 0.9 },
      channel: { model: levels, mbps: [6, 15, 40], probabilities: [0.2, 0.5, 0.3] },
    }
  - { operator: D, region: r7, clients: 30, arrivals: { rate: 0.1 }, channel: { model: levels, mbps: [8, 12, 20, 30] } }
  - {
      operator: A,
      region: r8,
      clients: 30,
      arrivals: { rate: 0.3 },
      channel: { model: levels, mbps: [6, 15, 40], probabilities: [0.2, 0.5, 0.3] },
    }
  - { operator: B, region: r8, clients: 30, arrivals: { rate: 0.9 }, channel: { model: levels, mbps: [8, 12, 20, 30] } }
  - {
      operator: C,
      region: r8,
      clients: 30,
      arrivals: { rate: 0.1 },
      channel: { model: markov, mbps: [9, 24], leave: [0.05, 0.05] },
    }
  - {
      operator: D,
      region: r8,
      clients: 30,
      arrivals: { rate: 0.6 },
      channel: { model: levels, mbps: [6, 15, 40], probabilities: [0.2, 0.5, 0.3] },
    }
