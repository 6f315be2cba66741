# Past the paper's sizes: feynrank against quimb at its defaults and tuned.
name: frontier
limits: {time: 2m, memory: 8GB}
instances: 3
threads: 1
skip_after_failure: true
simulators:
  - feynrank
  - feynmandd
  - quimb
  - {name: quimb, label: quimb tuned, tuned: true}
experiments:
  - {family: grcs, gate: [cz, iswap], grid: 5x5, depth: 20, simulators: &any_circuit [feynrank, quimb, quimb tuned]}
  - {family: grcs, gate: cz, grid: 7x7, depth: [20, 24, 28, 32], simulators: *any_circuit}
  - {family: grcs, gate: iswap, grid: 7x7, depth: [20, 24, 28], simulators: *any_circuit}
  - {family: grcs, gate: [cz, iswap], grid: 10x10, depth: 20, simulators: *any_circuit}
  - {family: qaoa, n: 30, p: 3, simulators: *any_circuit}
  - {family: qaoa, n: 60, p: 2, simulators: *any_circuit}
  - {family: qaoa, n: 120, p: 1, simulators: *any_circuit}
  - {family: linear_network, n: [20, 40, 125, 250, 500, 1000], k: 7, instances: 1}
  - {family: lrw_iqp, n: [20, 30, 40, 125, 250, 500, 1000], k: [5, 7], phases: odd, instances: 1}
report:
  columns: [width]
  speedups:
    - {name: total, of: feynrank, against: [quimb, quimb tuned]}
    - {name: contraction, of: feynrank, against: [quimb, quimb tuned], measure: contraction}
    - {name: memory, of: feynrank, against: [quimb, quimb tuned], measure: memory}
  plots:
    - {kind: scaling, name: grcs_depth, family: grcs, x: depth, y: time, where: {grid: 7x7}}
    - {kind: scaling, name: grcs_depth_memory, family: grcs, x: depth, y: memory, where: {grid: 7x7}}
    - {kind: scaling, name: linear_network, family: linear_network, x: n, y: time, xscale: log}
    - {kind: scaling, name: lrw_iqp, family: lrw_iqp, x: n, y: time, xscale: log}
    - {kind: versus, x: quimb tuned, y: feynrank}
    - solved
