# Made-up loads on channels that were measured on two Irish 4G networks, at rest and on foot.
#
# The measurements are not part of bandshare. They are those of Raca, Quinlan, Zahran and Sreenan, "Beyond Throughput:
# a 4G LTE Dataset with Channel and Context Metrics", MMSys 2018, at https://doi.org/10.5281/zenodo.1219679.
# Unpack them, and give that folder to abs-plus.ts or abs-exact.ts. To use this scenario with any command, copy it into
# the folder: each pattern finds its file at any depth.
name: ireland
periods: 6000
warmup: 0.5
cells:
  - operator: A
    region: indoors
    clients: 12
    arrivals: { rate: 0.9 }
    channel: { model: trace, files: ["**/A_2018.01.27_13.58.29.csv", "**/A_2018.02.12_16.14.02.csv"] }
  - operator: B
    region: indoors
    clients: 30
    arrivals: { rate: 0.1 }
    channel: { model: trace, files: ["**/B_2018.01.27_13.58.28.csv", "**/B_2018.02.12_16.14.01.csv"] }
  - operator: A
    region: street
    clients: 12
    arrivals: { rate: 0.1 }
    channel: { model: trace, files: ["**/A_2018.01.19_16.06.33.csv", "**/A_2018.02.11_13.30.46.csv"] }
  - operator: B
    region: street
    clients: 30
    arrivals: { rate: 0.9 }
    channel: { model: trace, files: ["**/B_2018.01.19_16.06.32.csv", "**/B_2018.02.11_13.30.46.csv"] }
