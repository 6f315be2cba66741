# The paper's 18 rows at 10 instances, cut to what one core does in about forty minutes: each run
# gets 20 s, and TensorCircuit's path search 2 s instead of 120.
name: paper_capped
limits: {time: 20s, memory: 8GB}
instances: 10
threads: 1
simulators:
  - feynmandd
  - feynrank
  - quimb
  - {name: tensorcircuit, max_time: 2, max_repeats: 1024}
experiments:
  - {family: linear_network, n: [20, 30, 40], k: [5, 7]}
  - {family: grcs, gate: [cz, iswap], grid: [4x4, 4x5, 5x5], depth: 10}
  - {family: lrw_iqp, n: [20, 30, 40], k: [5, 7]}
report:
  speedups:
    - {name: total, of: feynmandd, against: quimb}
    - {name: vs contraction, of: feynmandd, against: quimb, measure: contraction}
    - {name: total vs contraction, of: feynrank, against: quimb, measure: contraction}
