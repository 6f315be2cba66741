# What `make test-wheel` runs on an installed wheel.
name: tiny
limits: {time: 1m, memory: 2GB}
instances: 2
simulators: [feynmandd, feynrank]
experiments:
  - {family: linear_network, n: 10, k: 4}
  - {family: grcs, gate: iswap, grid: 3x3, depth: 8}
