# What made format-1/: a result of every kind, as small as it can be.
water: {depth: 30}
params: {height: 2}
sweep: {height: [1, 2]}
steps:
  section: {use: geometry.wedge, deadrise: 30, half_beam: 0.5}
  mesh: {use: geometry.plate, length: 1, width: 0.6, size: 0.5}
  sea: {use: sea.regular, height: $height, period: 8}
  pressure: {use: load.uniform, mesh: mesh, pressure: 1e4, history: [[0, 0], [0.01, 1]]}
  point_load: {use: load.point, forces: {at: [0.5, 0.3, 0], force: [0, 0, 100]}, history: [[0, 0], [0.01, 1]]}
  load_sum: {use: load.sum, loads: [pressure, point_load]}
  axis: {use: geometry.line, start: [0, 0, -30], end: [0, 0, 0], elements: 2}
  line_load: {use: load.line, mesh: axis, force: [100, 0, 0], omega: [1, 2]}
  hull: {use: geometry.box, length: 12, beam: 8, draft: 2, size: 4}
  hydro: {use: bem.solve, mesh: hull, omega: [0.5, 0.8, inf]}
  motion: {use: motion.rao, hydro: hydro, inertia: [1e6, 2e6, 3e6]}
  structure: {use: structure.plate, mesh: mesh, material: steel, thickness: 0.01, supports: {edges: pinned}}
  modes: {use: response.modes, structure: structure, count: 2}
  response: {use: response.static, structure: structure, load: load_sum, probes: {μέση: [0.5, 0.3, 0]}}
  riser: {use: riser.static, length: 150, outer_diameter: 0.1, inner_diameter: 0.08, material: steel, top_tension: 2e4, elements: 30}
  table: {use: sea.scatter, states: [[1, 7, 3], [2, 9, 1]]}
limits: {sea.crest: 5 m}
