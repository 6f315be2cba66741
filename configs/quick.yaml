# The paper's 18 rows in a few minutes: one instance, short limits and a capped path search.
name: quick
limits: {time: 10s, memory: 4GB}
instances: 1
threads: 1
simulators:
  - feynmandd
  - feynrank
  - quimb
  - {name: tensorcircuit, max_time: 1, max_repeats: 16}
experiments:
  - {family: linear_network, n: [20, 30, 40], k: [5, 7]}
  - {family: grcs, gate: [cz, iswap], grid: [4x4, 4x5, 5x5], depth: 10}
  - {family: lrw_iqp, n: [20, 30, 40], k: [5, 7]}
