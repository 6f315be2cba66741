# Published results about IBM's quantum advantage circuits, computed again.
# The files are fetched when they are first needed: see `feynbench data`.
# It needs the extra treesa, which `make bench-advantage` installs.
name: advantage
limits: {time: 15m, memory: 10GB}
threads: 2
bit_order: qiskit
simulators:
  - feynrank
  - {name: feynrank, label: feynrank single, precision: single}
  - treesa
experiments:
  - files: data:49Q_OLE_circuit_L_3_b_0.25_delta0.15.qasm
    task: echo
    observable: Z52 Z59 Z72
    reference: {value: 0.822488318196, source: Quantum Advantage Tracker}
  - files: data:nq70_depth70_checks27_basis_fstate.qasm
    task: probability
    bits: "0010001111111111001100111100001010110010111110110110111101001100110010"  # The first shot.
    reference: {value: 1.40962109773e-21, source: &sampling exact-graphstate-sampling}
  - files: data:nq70_depth70_checks27_basis_fstate.qasm
    shots_file: data:samples_nq70_depth70_checks27_basis_fstate.npy
    reference: {value: 0.466, error: 0.031, source: *sampling}
    simulators: [feynrank single]
  - files: data:nq70_depth70_checks27_doped.qasm
    task: probability
    bits: "0111100101001011010000101101010000000010111110011000010011110000011011"
    reference: {value: 1.5087428e-21, source: *sampling}
    simulators: [feynrank single]
report:
  hide: [widths]
  plots:
    - {kind: porter_thomas, name: shots}
