# IBM's 127-qubit experiment (Kim et al., Nature 618, 500): the exact curves after five steps, and
# how many steps each simulator reaches for Z on qubit 62.
# It needs the extra treesa, which `make bench-utility` installs.
name: utility
task: expectation
limits: {time: 30s, memory: 8GB}
instances: 1
threads: 1
skip_after_failure: true
simulators:
  - feynrank
  - treesa
  - {name: quimb, label: quimb tuned, tuned: true}
experiments:
  - family: kicked_ising
    steps: 5
    theta: &angles [0, pi/16, pi/8, 3*pi/16, pi/4, 5*pi/16, 3*pi/8, 7*pi/16, pi/2]
    observable: {magnetization: mean Z}
    simulators: [feynrank, treesa]  # It has 127 terms, so one peer checks it.
  - family: kicked_ising
    steps: 5
    theta: *angles
    observable:
      weight 10: X13 X29 X31 Y9 Y30 Z8 Z12 Z17 Z28 Z32
  - family: kicked_ising
    steps: 5
    theta: *angles
    observable:
      weight 17: X37 X41 X52 X56 X57 X58 X62 X79 Y75 Z38 Z40 Z42 Z63 Z72 Z80 Z90 Z91
  - family: kicked_ising
    steps: 5
    final_kick: true
    theta: *angles
    observable:
      weight 17 kicked: X37 X41 X52 X56 X57 X58 X62 X79 Z75 Y38 Y40 Y42 Y63 Y72 Y80 Y90 Y91
  - family: kicked_ising
    steps: [4, 5, 6, 7, 8, 9, 10, 11, 12]
    theta: pi/4
    observable: Z62
report:
  hide: [widths]  # They are those of the whole circuit, not of a light cone.
  speedups:
    - name: best peer
      of: feynrank
      against: [treesa, quimb tuned]
      best: row
      where: {observable: [weight 17, weight 17 kicked]}
  reach:
    - {name: reach, x: steps, where: {observable: Z62}}
  plots:
    - kind: expectation
      name: values
      x: theta
      where: {observable: [magnetization, weight 10, weight 17, weight 17 kicked]}
    - {kind: scaling, name: steps, x: steps, y: time, where: {observable: Z62}}
