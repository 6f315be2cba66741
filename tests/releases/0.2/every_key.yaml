# Every key of release 0.2, and its families but the one that needs an extra. It is only planned.
name: every key
limits: {time: 1h30m, memory: 2GiB}
instances: 1
repeats: 2
threads: 2
seed: 3
task: amplitude
shots: 20
bits: random
observable: Z0
skip_after_failure: true
host_names: false
simulators:
  - {name: feynrank, label: rank, effort: 2, precision: single}
  - {name: feynmandd, label: diagram, order: search}
  - {name: quimb, tuned: true}
  - {name: "plugin.py:Plain", label: plain, depends_on: turned.qasm}
  - {name: command, argv: [cat, "{here}/turned.qasm", "{circuit}"], pattern: "(?P<amplitude>.+)"}
experiments:
  - {family: grcs, gate: iswap, grid: 2x2, depth: 6, task: amplitude}
  - {family: linear_network, n: 5, k: 3, task: amplitude, bits: zeros, instances: 2, simulators: rank}
  - {family: lrw_iqp, n: 4, k: 2, phases: odd, task: amplitudes, open: [1, 2], simulators: rank}
  - {family: qaoa, n: 4, p: 1, task: [probability, sample], measured: 2, shots: 9, simulators: rank}
  - {family: sycamore, grid: 2x2, cycles: 2, task: amplitude, relabel: true, simulators: rank}
  - {family: quantum_volume, n: 2, task: amplitudes, bits: ["00", "11"], simulators: rank}
  - {family: kicked_ising, lattice: chain, n: 3, steps: 1, theta: 0.5, task: expectation, simulators: rank}
  - files: turned.qasm
    table: mine
    parameters: {theta: [0.1, pi/4]}
    u_gate: specification
    observable: {edge: Z0 Z1, field: mean X}
    task: expectation
    simulators: rank
cluster: {kind: slurm, jobs: 2, queue: compute, walltime: "12:00:00"}
report:
  columns: [width]
  hide: [qubits, gates, circuits, contraction, spread, memory, zeros, value, widths]
  table_width: 400
  formats: [pdf, svg, png]
  width: [one, two]
  font: serif
  speedups:
    - {name: best, of: rank, against: [quimb, plain], measure: contraction, best: row, family: grcs, where: {depth: 6}}
  reach:
    - {name: far, x: n, simulators: [rank], family: qaoa, where: {p: 1}}
  plots:
    - {kind: scaling, name: a, family: qaoa, where: {p: 1}, x: n, y: memory, title: T, width: one, font: sans}
    - {kind: expectation, x: theta, simulators: [rank], xlabel: X, ylabel: Y, xscale: linear, yscale: log}
    - {kind: versus, x: rank, y: quimb, field: time}
    - {kind: scatter, x: [treewidth], y: time}
    - {kind: speedup, speedup: best}
    - solved
    - levels
    - size_bound
    - growth
    - widths
