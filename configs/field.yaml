# The circuits that this field benchmarks: feynrank against the best peer of each row.
# It needs the extras aer, ddsim, mqt, pyzx, qsim and treesa, which `make bench-field` installs.
#
# The rows were chosen by kind, before any was timed. Each goes to the exact simulators that suit it:
#   - tensor networks, always;
#   - state vectors, up to 25 qubits. qsim has only single precision, so feynrank runs in both;
#   - a matrix product state or a decision diagram, where the state has little entanglement;
#   - the other methods that depend on rank-width, on the IQP families.
name: field
limits: {time: 1m, memory: 8GB}
instances: 1
threads: 1
simulators:
  - feynrank
  - {name: feynrank, label: feynrank single, precision: single}
  - treesa
  - {name: quimb, label: quimb tuned, tuned: true}
  - qsim
  - {name: aer, label: Aer}
  - {name: aer, label: Aer MPS, method: mps}
  - ddsim
  - pyzx
  - feynmandd
experiments:
  - {family: grcs, gate: cz, grid: 5x5, depth: 40,
     simulators: &narrow [feynrank, feynrank single, treesa, quimb tuned, qsim, Aer]}
  - {family: grcs, gate: cz, grid: 7x7, depth: 32, simulators: &wide [feynrank, treesa, quimb tuned]}
  - {family: grcs, gate: cz, grid: 10x10, depth: 20, simulators: *wide}
  - {family: grcs, gate: iswap, grid: 7x7, depth: 28, simulators: *wide}

  - {family: sycamore, grid: 4x6, cycles: 14, simulators: *narrow}
  - {family: sycamore, cycles: 10, simulators: *wide}

  - {family: quantum_volume, n: 24, depth: 24, simulators: *narrow}
  - {family: quantum_volume, n: 40, depth: 6, simulators: *wide}

  - {family: qaoa, n: 24, p: 6, simulators: *narrow}
  - {family: qaoa, n: 60, p: 2, simulators: *wide}

  - {family: kicked_ising, lattice: chain, n: 100, steps: 6, theta: 0.7, final_kick: true,
     simulators: [feynrank, treesa, quimb tuned, Aer MPS]}
  - {family: kicked_ising, lattice: chain, n: 100, steps: 20, theta: 0.7, final_kick: true,
     simulators: *wide}
  - {family: kicked_ising, lattice: tree, n: 255, steps: 6, theta: 0.7, final_kick: true,
     simulators: *wide}
  - {family: kicked_ising, lattice: eagle, steps: 5, theta: 0.7, final_kick: true,
     simulators: *wide}

  - {family: mqt_bench, algorithm: cdkm_ripple_carry_adder, n: 200, input: random, bits: likely,
     simulators: &structured [feynrank, treesa, quimb tuned, Aer MPS, ddsim]}
  - {family: mqt_bench, algorithm: hrs_cumulative_multiplier, n: 33, input: random, bits: likely,
     simulators: *structured}
  - {family: mqt_bench, algorithm: grover, n: 10, bits: likely,
     simulators: [feynrank, feynrank single, treesa, quimb tuned, qsim, Aer, Aer MPS, ddsim]}
  - {family: mqt_bench, algorithm: qft, n: 40, input: random, bits: likely, simulators: *structured}
  - {family: mqt_bench, algorithm: qftentangled, n: 24, bits: likely,
     simulators: [feynrank, feynrank single, treesa, quimb tuned, qsim, Aer, Aer MPS]}

  - {family: linear_network, n: 40, k: 7, bits: likely,
     simulators: &iqp [feynrank, treesa, quimb tuned, pyzx, feynmandd]}
  - {family: lrw_iqp, n: 40, k: 7, phases: odd, simulators: *iqp}
report:
  speedups:
    - name: best peer
      of: feynrank
      against: [treesa, quimb tuned, qsim, Aer, Aer MPS, ddsim, pyzx, feynmandd]
      best: row
    - {name: single precision, of: feynrank single, against: qsim, best: row}
  plots:
    - {kind: speedup, name: best_peer, speedup: best peer}
    - {kind: solved, simulators: *wide}
