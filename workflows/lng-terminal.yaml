version: 1
name: LNG carrier beside a floating terminal
description: >
  The lengths, beams, displacements and inertias are those of Mazarakos (2010). All else is assumed:
  both hulls are boxes, with their drafts and centres of mass lowered to suit; the water is deep; the gap is
  4 m; roll has added damping; and the mooring gives a sway period near 110 s. The panels are coarse,
  and the water in the gap resonates without any viscous loss. This shows the method, and is no design.
params: {heading: 120}
steps:
  sea: {use: sea.spectrum, hs: 3 m, tp: 13 s, gamma: 1, wave_direction: $heading}
  terminal: {use: geometry.box, length: 403, beam: 55, draft: 14.7612, size: 10}
  carrier: {use: geometry.box, length: 271, beam: 42.5, draft: 8.1302, size: 8, center: [-1.5, 52.75]}
  hydro:
    use: bem.solve
    mesh: [terminal, carrier]
    rotation_center: [[0, 0, 0], [-1.5, 52.75, 0]]
    omega: {start: 0.3, stop: 0.8, count: 11}
    wave_direction: $heading
    gauges: [[0, 29.5]]
  motion:
    use: motion.rao
    hydro: hydro
    center_of_mass: [[0, 0, 2.9], [-1.5, 52.75, 4.1]]
    inertia: [[1.17e11, 3.83e12, 3.85e12], [1.593e10, 4.057e11, 4.057e11]]
    damping: [0, 0, 0, 6e9, 0, 0, 0, 0, 0, 1.5e9, 0, 0]
  each_hull: {use: drift.mean, hydro: hydro, motion: motion, method: control_surface}
  drift: {use: drift.damping, hydro: hydro, motion: motion}
  sway:
    use: drift.slow
    drift: drift
    sea: sea
    component: y
    mass: $hydro.displaced_mass
    added_mass: 300000 t
    stiffness: 2.4 MN/m
    damping: 4.2 MN s/m
