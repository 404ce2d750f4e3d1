/** What `bandshare init` writes: the paper's scenario, with the other choices in comments. */
export const STARTER_SCENARIO = `# A bandshare scenario. Only \`cells\` is required; try it with: bandshare compare THIS-FILE
# For completion in an editor, run \`bandshare schema > scenario.schema.json\` and point the editor at that file.
version: 1
name: my-scenario

slotsPerPeriod: 20       # T: the slots that each operator owns in each region
periodMs: 20             # only places periods on a trace's clock
periods: 6000
warmup: 0.5              # this share of the periods is played but not scored
seed: 1
balanceBound: 0.001      # the most net lending between two operators, in slots a period

# Q = ln((rate + offsetMbps) / scaleMbps) / gamma. \`bandshare fit\` finds these for your own video.
quality: { model: log, gamma: 0.8, offsetMbps: 0.1, scaleMbps: 0.4 }

# At most missRate of a client's packets may fall below minQuality; alpha is the margin of the hinge form.
guarantee: { minQuality: 0.3, missRate: 0.05, alpha: 0.008 }

policies:
  abs: { v: 1, stepSize: 0.01, hyperperiod: 20 }

# A cell is one operator in one region.
cells:
  - operator: A
    region: north
    clients: 30
    # The chance that a client has a packet in a period. Or, for example:
    #   { model: markov, rates: [0.05, 0.6], leave: [0.01, 0.05] }
    #   { model: daily, peak: 0.9, trough: 0.1, peakHour: 12, periodsPerDay: 3000 }
    arrivals: { model: bernoulli, rate: 0.1 }
    # The Mbit/s (not bit/s) that a client would get from all slots. Or, for example:
    #   { model: trace, files: [my-trace.csv] }     check it first with: bandshare trace my-trace.csv
    #   { model: rayleigh, bandwidthMhz: 5, meanSnrDb: 15 }
    channel: { model: constant, mbps: 10 }
  - { operator: B, region: north, clients: 30, arrivals: { rate: 0.9 }, channel: { mbps: 10 } }
  - { operator: A, region: south, clients: 30, arrivals: { rate: 0.9 }, channel: { mbps: 10 } }
  - { operator: B, region: south, clients: 30, arrivals: { rate: 0.1 }, channel: { mbps: 10 } }
`;
