# Public circuits on which a peer is strong, read from a folder `shared` beside the checkout:
# feynbench run benchmarks/hard.yaml --out out/hard
name: hard
limits: {time: 1m, memory: 8GB}
threads: 1
simulators:
  - feynrank
  - {name: feynrank, label: feynrank single, precision: single}
  - treesa
  - qsim
  - ddsim
experiments:
  - files: ../../shared/circuits/sycamore/circuit_n53_m10_s0_e0_pABCDCDAB.qsim
    simulators: [feynrank, treesa]
  - files: ../../shared/circuits/hard/kicked_tree_255.qasm
    simulators: [feynrank, treesa]
  - files: ../../shared/circuits/hard/quantum_volume_24.qasm
    simulators: [feynrank, feynrank single, qsim]
  - files: ../../shared/circuits/qasmbench/multiplier_n350.qasm
    bits: likely
    simulators: [feynrank, ddsim]
  - {family: qaoa, n: 60, p: 2, simulators: [feynrank, treesa]}
