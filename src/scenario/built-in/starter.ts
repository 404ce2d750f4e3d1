/** What `bandshare init` writes: the paper's scenario, with the other choices in comments. */
export const STARTER_SCENARIO = `# A bandshare scenario. Only \`cells\` is required; try it with: bandshare compare THIS-FILE
# For completion in an editor, run \`bandshare schema > scenario.schema.json\` and point the editor at that file.
version: 1
name: my-scenario

slotsPerPeriod: 20       # T: the slots that each operator owns in each region
wholeSlots: false        # true hands out whole slots, as a real scheduler does
periodMs: 20             # the time between frames; it paces measured channels and moving clients
periods: 6000
warmup: 0.5              # this share of the periods is played but not scored
seed: 1
balanceBound: 0.001      # the most net lending between two operators, in slots a period

# Q = ln((rate + offsetMbps) / scaleMbps) / gamma. \`bandshare fit\` finds these for your own video.
# For a stream of 8 Mbit/s, give offsetMbps: 2 and scaleMbps: 8 here, and minQuality: 0.2789 below.
quality: { model: log, gamma: 0.8, offsetMbps: 0.1, scaleMbps: 0.4 }

# At most missRate of a client's packets may fall below minQuality; alpha is the margin of the hinge form.
guarantee: { minQuality: 0.3, missRate: 0.05, alpha: 0.008 }

policies:
  abs: { v: 1, stepSize: 0.01, hyperperiod: 20 }

# Keys that every cell starts from. A cell's own key replaces one whole.
defaults:
  clients: 30
  # The chance that a client has a packet in a period. Or, for example:
  #   arrivals: { model: markov, rates: [0.05, 0.6], leave: [0.01, 0.05] }
  #   arrivals: { model: daily, peak: 0.9, trough: 0.1, peakHour: 12, periodsPerDay: 3000 }
  arrivals: { model: bernoulli, rate: 0.1 }
  # The Mbit/s (not bit/s) that a client would get from all slots. Or, for example:
  #   channel: { model: trace, files: [my-trace.csv] }     # check it first with: bandshare trace my-trace.csv
  #   channel: { model: rayleigh, bandwidthMhz: 5, meanSnrDb: 15 }
  #   channel: { model: nr, bandwidthMhz: 20, subcarrierKhz: 30, snrDb: 15 }        # a 5G carrier
  #   channel: { model: nr, bandwidthMhz: 20, subcarrierKhz: 30, placement: {} }    # its clients walk about a city
  channel: { model: constant, mbps: 10 }
  # Packets are all of one size. Or, for example:
  #   frames: { model: xr }                                # 3GPP's model of cloud gaming and virtual reality
  #   frames: { model: trace, files: [my-frames.csv] }

# A cell is one operator in one region. An entry may stand for many: { operator: [A, B], region: [east, west] }
cells:
  - { operator: A, region: north }
  - { operator: B, region: north, arrivals: { rate: 0.9 } }
  - { operator: A, region: south, arrivals: { rate: 0.9 } }
  - { operator: B, region: south }
`;
