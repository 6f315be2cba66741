# The three tables of arXiv:2510.06775 with the settings of its simulators, as in `paper`, but with
# two instances a row and five minutes a run. `paper` can go on from its results folder.
name: paper_short
limits: {time: 5m, memory: 8GB}
instances: 2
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
report:
  speedups:
    - {name: total, of: feynmandd, against: quimb}
    - {name: vs contraction, of: feynmandd, against: quimb, measure: contraction}
    - {name: total vs contraction, of: feynrank, against: quimb, measure: contraction}
