version: 1
name: A gas riser under a floater, down to the wall of its sagbend
description: >
  The pipe is riser A of Katifeoglou (2016), in 1,800 m. The floater, the clay, the gas pressure and
  the seas are assumed. A design wave gives the stress in the wall, and a spectrum the fatigue.
water: {depth: 1800 m}
params:
  steel: {young: 209 GPa, poisson: 0.3, density: 7800, yield_stress: 448 MPa}
  outer: 429 mm
  inner: 385 mm
steps:
  hydro:
    use: cylinders.solve
    bodies: [{radius: 30, draft: 25}]
    omega: {start: 0.25, stop: 1.6, count: 28}
    pressures: false
  floater:
    use: motion.rao
    hydro: hydro
    center_of_mass: [0, 0, -10]
    inertia: [3e10, 3e10, 3.5e10]
    damping: [0, 0, 8e6, 3e9, 3e9, 0]
  wave: {use: sea.regular, height: 8 m, period: 10 s}
  clay: {use: soil.penetration, diameter: $outer, shear_strength: 2 kPa, gradient: 1.5 kPa/m, unit_weight: 6 kN/m^3}
  riser:
    use: riser.static
    length: 2400 m
    outer_diameter: $outer
    inner_diameter: $inner
    material: $steel
    contents_density: 200
    pressure: 22 MPa
    top_tension: 2000 kN
    top: [-20, 0, -25]
    soil: clay
  gas: {use: flow.pipe, riser: riser, fluid: gas, speed: 5 m/s}
  modes: {use: riser.modes, riser: riser, flow: gas}
  motion: {use: riser.dynamic, riser: riser, motion: floater, sea: wave, flow: gas}
  wall: {use: geometry.pipe, outer_diameter: $outer, inner_diameter: $inner, around: 36}
  sagbend: {use: riser.segment, riser: motion, mesh: wall, at: $motion.max_moment_at}
  shell: {use: structure.shell, mesh: wall, material: $steel, thickness: $wall.thickness}
  stress: {use: response.static, structure: shell, load: sagbend, inertia_relief: true}
  everyday: {use: sea.spectrum, hs: 1.5 m, tp: 8 s}
  spectra: {use: riser.harmonic, riser: riser, motion: floater, sea: everyday, flow: gas}
  fatigue: {use: assess.fatigue, response: spectra, sea: everyday, curve: D-cp}
limits:
  stress.max_von_mises: 360 MPa
  motion.min_tension: {min: 0 kN}
