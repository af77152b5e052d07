version: 1
name: Flared bow section, by boundary elements, onto a frame and a shell
description: >
  A made-up bow of three faces at 70°, 60° and 45° enters at 7 m/s. It is too steep for Wagner's
  theory. The pressure, hydrostatic part included, loads one web frame, and a length of the
  stiffened side between two bulkheads.
params: {speed: 7 m/s}
steps:
  bow:
    use: geometry.section
    points: [[0, 0], [1.09446, 3.00702], [3.24446, 6.73093], [6.47594, 9.96241]]
  impact: {use: slam.bem, section: bow, speed: $speed, gravity: true}

  line: {use: geometry.girth, section: bow, elements: 60}
  frame:
    use: structure.beam
    mesh: line
    material: steel
    profile: {shape: I, height: 700 mm, width: 300 mm, web_thickness: 14 mm, flange_thickness: 24 mm}
    supports: {ends: clamped}
    loaded_width: 0.8 m
  frame_stress: {use: response.transient, structure: frame, load: impact, damping: 0.02}

  side:
    use: geometry.prism
    section: bow
    length: 2.4 m
    size: 300 mm
    stiffeners: {count: 19, height: 250 mm}
  shell: {use: structure.shell, mesh: side, material: steel, thickness: 16 mm, supports: {edges: clamped}}
  shell_stress: {use: response.transient, structure: shell, load: impact, damping: 0.02}
limits: {frame_stress.max_von_mises: 315 MPa, shell_stress.max_von_mises: 315 MPa}
