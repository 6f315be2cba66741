# The theorems of arXiv:2510.06775 beside measurement. feynrank cross-checks every amplitude.
name: theory
limits: {time: 20s, memory: 4GB}
instances: 3
threads: 1
simulators:
  - {name: feynmandd, levels: true}
  - feynrank
experiments:
  - {family: linear_network, n: [12, 20, 32, 48, 64], k: [4, 6, 8]}
  - {family: lrw_iqp, n: [12, 20, 32, 48, 64], k: [3, 5, 7], phases: odd}
  - {family: grcs, gate: [cz, iswap], grid: [4x4, 4x5, 5x5], depth: 10}
report:
  columns: [nodes, width]
  plots:
    - {kind: levels, name: levels_iqp, family: lrw_iqp, where: {n: 48}}
    - {kind: levels, name: levels_grcs, family: grcs, where: {grid: 5x5}}
    - {kind: size_bound}
    - {kind: growth, family: linear_network}
    - {kind: widths, family: lrw_iqp}
