version: 1
name: Trapped waves between four columns, down to the stress in the worst one
description: >
  Four columns stand on the bed in a square, with waves along its diagonal. The search finds the
  frequency at which they trap the waves, and the column that is then loaded most is solved as a shell.
water: {depth: 20 m}
params:
  columns: [{x: -14.1421, radius: 5, count: 4}]
steps:
  peaks: {use: cylinders.trapping, bodies: $columns, omega: [0.8, 2.2]}
  hydro: {use: cylinders.solve, bodies: $columns, omega: $peaks.worst_omega, size: 0.5 m}
  pressure: {use: load.wave, hydro: hydro, body: $peaks.worst_body}
  wall:
    use: geometry.revolve
    profile: [[5, -20], [5, 0], [5, 4]]
    center: [$peaks.worst_x, $peaks.worst_y]
    size: 1 m
  column:
    use: structure.shell
    mesh: wall
    material: steel
    thickness: 60 mm
    supports: {start: clamped, end: pinned}
  stress: {use: response.harmonic, structure: column, load: pressure, damping: 0.01}
limits: {stress.max_von_mises: 100 MPa}
