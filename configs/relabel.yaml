# The frontier's circuits with their qubits renumbered at random, which changes no amplitude.
name: relabel
limits: {time: 2m, memory: 8GB}
instances: 2
repeats: 3
threads: 1
simulators:
  - feynrank
  - {name: feynrank, label: another plan, seed: 1}
experiments:
  - {family: grcs, gate: [cz, iswap], grid: [4x4, 4x5, 5x5], depth: 10, relabel: [false, true]}
  - {family: grcs, gate: [cz, iswap], grid: [5x5, 10x10], depth: 20, relabel: [false, true]}
  - {family: grcs, gate: [cz, iswap], grid: 7x7, depth: [20, 24, 28], relabel: [false, true]}
  - {family: grcs, gate: cz, grid: 7x7, depth: 32, relabel: [false, true]}
  - {family: qaoa, n: 30, p: 3, relabel: [false, true]}
  - {family: qaoa, n: 60, p: 2, relabel: [false, true]}
  - {family: qaoa, n: 120, p: 1, relabel: [false, true]}
  - {family: linear_network, n: [20, 30, 40], k: [5, 7], relabel: [false, true]}
  - {family: lrw_iqp, n: [20, 30, 40], k: [5, 7], phases: [all, odd], relabel: [false, true]}
report:
  columns: [width, log2_cost]
  plots: []
