version: 1
name: Power of a farm of five heaving buoys
description: >
  Two staggered rows of buoys, each with a linear damper, in a spread sea. The q-factor shows
  what they gain or lose by being neighbours.
params: {damper: 150 kN s/m}
steps:
  sea: {use: sea.spectrum, hs: 2 m, tp: 7 s, spreading: 4}
  hydro:
    use: cylinders.solve
    bodies:
      - {x: 0, y: -30, radius: 5, draft: 4, count: 3, step: [0, 30]}
      - {x: 26, y: -15, radius: 5, draft: 4, count: 2, step: [0, 30]}
    omega: {start: 0.5, stop: 2, count: 31}
    wave_direction: {start: 0, stop: 337.5, count: 16}
    pressures: false
  power: {use: power.absorbed, hydro: hydro, damping: $damper, sea: sea}
limits: {power.mean_power: {min: 150 kW}}
