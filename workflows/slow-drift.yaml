version: 1
name: Slow drift of a moored spar buoy
description: >
  A deep cylinder on a soft mooring surges at its own long period in a storm. It barely moves with
  the waves, so its drift is taken as that of a fixed body. The mooring and the viscous damping are assumed.
params: {hs: 4 m, tp: 9 s}
steps:
  storm: {use: sea.spectrum, hs: $hs, tp: $tp, gamma: 1}
  hydro:
    use: cylinders.solve
    bodies: [{radius: 10, draft: 60}]
    omega: {start: 0.3, stop: 3.13209, count: 40}
  drift: {use: drift.damping, hydro: hydro}
  surge:
    use: drift.slow
    drift: drift
    sea: storm
    mass: $hydro.displaced_mass
    added_mass: 17000 t
    stiffness: 100 kN/m
    damping: 100 kN s/m
  current: {use: cylinders.current, bodies: [{radius: 10, draft: 60}], current: 0.8 m/s, omega: [0.6, 0.8, 1, 1.2]}
limits: {surge.max_offset: 15 m}
