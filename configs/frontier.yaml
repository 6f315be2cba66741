# Past the paper's sizes: feynrank against tensor networks ordered by TreeSA and by tuned quimb.
# quimb at its defaults runs only the small rows, where it shows what tuning gains.
# It needs the extra treesa, which `make bench-frontier` installs.
name: frontier
limits: {time: 1m, memory: 8GB}
instances: 3
threads: 1
skip_after_failure: true
simulators:
  - feynrank
  - feynmandd
  - treesa
  - quimb
  - {name: quimb, label: quimb tuned, tuned: true}
experiments:
  - {family: grcs, gate: [cz, iswap], grid: 5x5, depth: 20,
     simulators: &small [feynrank, treesa, quimb, quimb tuned]}
  - {family: grcs, gate: cz, grid: 7x7, depth: [20, 24, 28, 32],
     simulators: &large [feynrank, treesa, quimb tuned]}
  - {family: grcs, gate: iswap, grid: 7x7, depth: [20, 24, 28], simulators: *large}
  - {family: grcs, gate: [cz, iswap], grid: 10x10, depth: 20, simulators: *large}
  - {family: qaoa, n: 30, p: 3, simulators: *small}
  - {family: qaoa, n: 60, p: 2, simulators: *small}
  - {family: qaoa, n: 120, p: 1, simulators: *small}
  - {family: linear_network, n: [20, 40, 125, 250, 500, 1000], k: 7, instances: 1,
     simulators: &iqp [feynrank, feynmandd, treesa, quimb tuned]}
  - {family: lrw_iqp, n: [20, 30, 40, 125, 250, 500, 1000], k: [5, 7], phases: odd, instances: 1,
     simulators: *iqp}
report:
  columns: [width]
  speedups:
    - {name: best peer, of: feynrank, against: &networks [treesa, quimb, quimb tuned], best: row}
    - {name: total, of: feynrank, against: *networks}
    - {name: contraction, of: feynrank, against: *networks, measure: contraction}
    - {name: memory, of: feynrank, against: *networks, measure: memory}
  plots:
    - {kind: scaling, name: grcs_depth, family: grcs, x: depth, y: time, where: {grid: 7x7}}
    - {kind: scaling, name: grcs_depth_memory, family: grcs, x: depth, y: memory, where: {grid: 7x7}}
    - {kind: scaling, name: linear_network, family: linear_network, x: n, y: time, xscale: log}
    - {kind: scaling, name: lrw_iqp, family: lrw_iqp, x: n, y: time, xscale: log}
    - {kind: versus, x: quimb tuned, y: feynrank}
    - {kind: speedup, name: best_peer, family: [grcs, qaoa]}
    - {kind: solved, simulators: *large}
