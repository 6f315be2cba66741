# Release 0.1 ran this into results/.
name: pinned
limits: {time: 1m, memory: 2GB}
host_names: false
shots: 50
simulators:
  - feynrank
  - {name: feynmandd, label: diagram, order: qubit}
experiments:
  - {family: grcs, gate: cz, grid: 3x3, depth: 8, bits: random, relabel: [false, true]}
  - {family: lrw_iqp, n: 6, k: 3, task: [amplitude, probability, sample], measured: 2}
  - {files: ghz.qasm, bits: '111'}
report: {plots: []}
