# The paper's scenario, with capacities spread from 7 to 13 Mbit/s so that no two clients of a cell are alike.
warmup: 0.5
cells:
  - operator: A
    region: north
    clients: 30
    arrivals: { model: bernoulli, rate: 0.1 }
    channel: &spread
      model: constant
      mbps:
        [
          7.0,
          7.2,
          7.4,
          7.6,
          7.8,
          8.0,
          8.2,
          8.4,
          8.7,
          8.9,
          9.1,
          9.3,
          9.5,
          9.7,
          9.9,
          10.1,
          10.3,
          10.5,
          10.7,
          10.9,
          11.1,
          11.3,
          11.6,
          11.8,
          12.0,
          12.2,
          12.4,
          12.6,
          12.8,
          13.0,
        ]
  - { operator: B, region: north, clients: 30, arrivals: { model: bernoulli, rate: 0.9 }, channel: *spread }
  - { operator: A, region: south, clients: 30, arrivals: { model: bernoulli, rate: 0.9 }, channel: *spread }
  - { operator: B, region: south, clients: 30, arrivals: { model: bernoulli, rate: 0.1 }, channel: *spread }
