# The three tables of arXiv:2510.06775. The paper states no limits, and its machine had 512 GiB.
name: paper
limits: {time: 10m, memory: 8GB}
instances: 10
threads: 1
simulators:
  - feynmandd
  - feynrank
  - quimb
  - {name: tensorcircuit, max_time: 120, max_repeats: 1024}
experiments:
  - {family: linear_network, n: [20, 30, 40], k: [5, 7]}
  - {family: grcs, gate: [cz, iswap], grid: [4x4, 4x5, 5x5], depth: 10}
  - {family: lrw_iqp, n: [20, 30, 40], k: [5, 7]}
