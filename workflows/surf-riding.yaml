version: 1
name: Surf-riding of a purse seiner, and the stress in its hull girder
description: >
  The ship of Remigiakis (2010), in a following wave twice its length. Its Bonjean curves are rebuilt
  from two points each. The girder's section and the spread of the weights are assumed.
water: {depth: 100 m}
params:
  height: 3.45 m
  seiner:
    length: 34.5
    mass: 557898.4
    resistance: [5950.96, -2334.25, 609.78]
    thrust: [12885.58, -2751.7, -533.343]
    rate: [0.417978, 4.30072, 16.064574]
steps:
  wave:
    use: surf.force
    bonjean: data/purse-seiner-bonjean.csv
    draft: [3.14, 2.84]
    mass: 515980 kg
    lcg: -0.6045
    wavelength: 69 m
    height: $height
    pressure: one_level
  capture:
    use: surf.thresholds
    ship: $seiner
    force: wave
    heights: {start: 1.6, stop: 4, count: 25}
    depths: [14, 20, 100]
    froude: 0.36
  from_a_trough: {use: surf.simulate, ship: $seiner, force: wave, froude: 0.36, speed: 6 m/s, duration: 90 s}
  from_a_crest: {use: surf.simulate, ship: $seiner, force: wave, froude: 0.36, speed: 6 m/s, position: 34.5, duration: 90 s}
  buoyancy: {use: surf.load, force: wave}
  keel: {use: geometry.line, start: [-17.25, 0, 0], end: [17.25, 0, 0]}
  girder:
    use: structure.beam
    mesh: keel
    material: steel
    profile: {shape: box, height: 3.07 m, width: 7.6 m, thickness: 7 mm}
  stress: {use: response.static, structure: girder, load: buoyancy, inertia_relief: true}
limits:
  capture.upper_froude: {min: 0.36}
  stress.max_von_mises: 175 MPa
