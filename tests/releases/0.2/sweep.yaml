# Release 0.2 ran this into results/.
name: pinned
limits: {time: 1m, memory: 2GB}
host_names: false
shots: 50
simulators:
  - feynrank
  - {name: "plugin.py:Complete", label: complete, max_qubits: 6}
  - {name: "plugin.py:Plain", label: plain}
  - {name: "plugin.py:Declining", label: declining}
experiments:
  - family: "plugin.py:checked_ring"
    n: 4
    task: [amplitude, amplitudes, probability, sample, expectation]
    open: 2
    measured: 2
    observable: {mixed: Z0 Z1 + 0.5*Y2}
    relabel: true
    simulators: [feynrank, complete, plain]
  - {family: grcs, grid: 2x3, depth: 8, bits: likely, relabel: [false, true], simulators: [feynrank, plain]}
  - {files: turned.qasm, parameters: {theta: 0.5}, u_gate: qiskit, task: amplitudes, bits: ['000', '111'], simulators: [feynrank, complete]}
  - {files: turned.qasm, parameters: {theta: 0.5}, u_gate: qiskit, task: probability, bits: 1.., simulators: [feynrank, declining]}
report: {plots: [solved], formats: [png]}
