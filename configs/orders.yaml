# feynmandd's variable orders, compared in nodes and in time. The time includes finding the order.
# `optimal` takes at most 20 variables, and reports the larger circuits as unsupported.
name: orders
limits: {time: 20s, memory: 4GB}
instances: 3
threads: 1
simulators:
  - {name: feynmandd, label: qubit, order: qubit}
  - {name: feynmandd, label: gate, order: gate}
  - {name: feynmandd, label: search, order: search}
  - {name: feynmandd, label: optimal, order: optimal}
  - feynrank
experiments:
  - {family: linear_network, n: [20, 40], k: [5, 7]}
  - {family: grcs, gate: [cz, iswap], grid: [3x3, 4x4, 5x5], depth: [10, 14]}
  - {family: lrw_iqp, n: [20, 40], k: [5, 7], phases: odd}
report:
  columns: [nodes, width]
  plots:
    - {kind: versus, name: nodes, x: qubit, y: search, field: nodes}
    - {kind: versus, name: time, x: qubit, y: search}
