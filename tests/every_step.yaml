# Every step, as small as it can be, in each of the ways that take different parameters.
water: {depth: 30}
steps:
  wedge: {use: geometry.wedge, deadrise: 30, half_beam: 0.5}
  circle: {use: geometry.circle, radius: 1}
  points: {use: geometry.section, points: [[0, 0], [0.5, 0.2], [0.7, 0.6]]}
  offsets: {use: geometry.section, file: ../workflows/data/three-faced-section.csv}
  prism: {use: geometry.prism, section: wedge, length: 1, size: 0.25, stiffeners: {count: 1, height: 0.1}, frames: {count: 1, height: 0.1}}
  girth: {use: geometry.girth, section: wedge, elements: 4}
  sheet: {use: geometry.plate, length: 1, width: 0.6, size: 0.2}
  ribbed: {use: geometry.plate, length: 1, width: 0.6, size: 0.3, stiffeners: {count: 1, height: 0.1}, frames: {positions: [0.4], height: 0.1}}
  wall: {use: geometry.wall, width: 2, draft: 1, size: 0.25}
  box: {use: geometry.box, length: 12, beam: 8, draft: 2, freeboard: 1, size: 2}
  can: {use: geometry.cylinder, radius: 2, draft: 2, size: 1, center: [20, 0]}
  cone: {use: geometry.revolve, profile: [[2, 0], [0, -2]], size: 1}
  pair: {use: geometry.combine, meshes: [box, can]}
  spool: {use: geometry.pipe, outer_diameter: 0.4, inner_diameter: 0.36, length: 1, around: 12}
  axis: {use: geometry.line, start: [0, 0, -30], end: [0, 0, 5], elements: 7}
  frame:
    use: geometry.frame
    joints: {a: [0, 0, 0], b: [1, 0, 0], c: [1, 1, 0]}
    members: {one: {joints: [a, b]}, two: [b, c]}
    elements: 2
  hatch: {use: geometry.read, file: ../workflows/data/hatch-panel.inp, units: mm}

  wave: {use: sea.regular, height: 2, period: 8, current: 0.2}
  steep: {use: sea.regular, height: 6, period: 8, theory: stream}
  storm: {use: sea.spectrum, hs: 2, tp: 8, duration: 60, components: 30}
  climate: {use: sea.scatter, states: [[1, 7, 3], [2, 9, 1]]}

  wagner: {use: slam.wagner, section: wedge, speed: 3, cells: 20}
  fall: {use: slam.wagner, section: wedge, speed: 3, cells: 20, mass: 200}
  similarity: {use: slam.similarity, section: wedge, speed: 3, cells: 20}
  entry: {use: slam.bem, section: wedge, speed: 3, cells: 20, refinement: 0.5}
  viscous: {use: slam.openfoam, section: wedge, speed: 3, cells: 20, preset: coarse, duration: 0.01}
  front: {use: slam.steep_wave, radius: 1, speed: 5, porosity: 0.7}
  breaker: {use: slam.breaking_wave, radius: 1, speed: 8, crest: 4}
  wall_impact: {use: slam.breaking_wave, model: cooker_peregrine, speed: 8, crest: 4, struck_height: 3, width: 2, duration: 0.1}
  flat: {use: load.unroll, load: wagner}
  head: {use: load.uniform, mesh: sheet, pressure: 1e4}
  pulse: {use: load.uniform, mesh: sheet, pressure: 1e4, history: [[0, 0], [0.01, 1], [0.02, 0]]}
  hum: {use: load.uniform, mesh: sheet, pressure: 1e4, omega: [1, 100]}
  along: {use: load.line, mesh: axis, force: [100, 0, 0]}
  push: {use: load.point, forces: {at: [0, 0, 5], force: [100, 0, 0]}}
  both: {use: load.sum, loads: [flat, pulse], factors: [1, 2], delays: [0, 0.01]}
  gauged:
    use: load.read
    file: ../workflows/data/hatch-probes.csv
    mesh: hatch
    probes: {P1: [0.6, 0.1, 0], P2: [0.6, 0.33, 0], P3: [0.6, 0.57, 0], P4: [0.6, 0.8, 0]}
  morison: {use: load.morison, mesh: axis, sea: wave, diameter: 1}
  linearised: {use: load.morison, mesh: axis, sea: storm, diameter: 1, omega: [0.6, 0.9]}
  runup: {use: runup.plate, width: 2, draft: 1, period: 1.5}
  third: {use: runup.plate, width: 2, period: 1.5, steepness: 0.01, interaction_length: 3}
  pier: {use: runup.ellipse, semi_axes: [3, 2], period: 6}

  panels: {use: bem.solve, mesh: box, omega: [0.5, 0.8, 1.1], gauges: [[12, 3]]}
  buoy: {use: cylinders.solve, bodies: [{radius: 6, draft: 4}], omega: [0.5, 0.8, 1.1], size: 3, tolerance: 0.01}
  flowing: {use: cylinders.current, bodies: [{radius: 6}], current: 0.3, omega: 0.8, size: 6, tolerance: 0.01}
  peaks: {use: cylinders.trapping, bodies: [{x: 4, radius: 1, count: 2}], omega: [0.8, 1], map_points: 10}
  written: {use: hydro.write, hydro: panels}
  stored: {use: hydro.read, file: data/samples/box.1}
  chains: {use: mooring.catenary, lines: {anchor: [-200, 0, -30], fairlead: [-4, 0, -2], length: 205, weight: 300, count: 3}}
  tendons: {use: mooring.tendons, lines: {fairlead: [-5, 0, -4], pretension: 1e5, axial_stiffness: 1e8, count: 3}}
  rolling: {use: motion.rao, hydro: panels, inertia: [1e6, 2e6, 3e6]}
  moored: {use: motion.rao, hydro: buoy, center_of_mass: [0, 0, -2], inertia: [4e6, 4e6, 8e6], mooring: chains}
  tensions: {use: mooring.tensions, motion: moored, sea: storm}
  drift: {use: drift.mean, hydro: buoy, motion: moored}
  damping: {use: drift.damping, hydro: buoy}
  surge: {use: drift.slow, drift: damping, sea: storm, mass: 5e5, stiffness: 1e4, damping: 1e4, duration: 600}
  power: {use: power.absorbed, hydro: buoy, damping: 1e5, sea: storm}
  raos: {use: load.wave, hydro: panels, motion: rolling}
  record: {use: load.wave, hydro: panels, motion: rolling, sea: wave}
  shaking: {use: load.inertia, motion: moored, mesh: axis}
  slams: {use: assess.slamming, motion: rolling, sea: storm, point: [6, 0, -0.3]}

  plate: {use: structure.plate, mesh: sheet, material: steel, thickness: 0.01, supports: {edges: pinned}}
  series: {use: structure.navier_plate, mesh: sheet, material: steel, thickness: 0.01, terms: 5}
  hull: {use: structure.shell, mesh: box, material: steel, thickness: 0.03}
  screen: {use: structure.plate, mesh: wall, material: steel, thickness: 0.01, supports: {edges: pinned}}
  pile: {use: structure.beam, mesh: axis, material: steel, profile: {shape: tube, diameter: 1, thickness: 0.03}, supports: {start: clamped}, masses: {end: 100}}
  bar: {use: structure.modal_beam, mesh: girth, material: steel, profile: {shape: rectangle, height: 0.1, width: 0.01}, terms: 8}
  wet: {use: structure.wet, structure: plate}
  laden: {use: structure.ballast, structure: hull, total_mass: 196800}
  modes: {use: response.modes, structure: screen, count: 3}
  flexing: {use: runup.reaction, load: runup, modes: modes}
  static: {use: response.static, structure: plate, load: head, probes: {a: [0.5, 0.3, 0]}}
  harmonic: {use: response.harmonic, structure: laden, load: raos, damping: 0.01}
  transient: {use: response.transient, structure: plate, load: pulse}
  stepped: {use: response.transient, structure: plate, load: pulse, method: direct, time_step: 0.001}
  girder: {use: assess.section_loads, response: harmonic}
  extremes: {use: assess.spectral, response: harmonic, sea: storm}
  fatigue: {use: assess.fatigue, response: harmonic, sea: climate, curve: D}
  compared: {use: assess.compare, results: [transient, stepped]}
  cards: {use: export.loads, mesh: sheet, load: pulse}
  deck: {use: export.deck, structure: plate, load: head}

  clay: {use: soil.penetration, diameter: 0.4, shear_strength: 2e3, refinement: 0.5}
  riser: {use: riser.static, length: 150, outer_diameter: 0.1, inner_diameter: 0.08, material: steel, contents_density: 100, top_tension: 2e4, elements: 30}
  product: {use: flow.pipe, riser: riser, fluid: gas, speed: 5}
  turbulent: {use: flow.openfoam, riser: riser, fluid: gas, speed: 5, preset: coarse}
  strings: {use: riser.modes, riser: riser, count: 3}
  heaving: {use: riser.harmonic, riser: riser, omega: 1, heave: 0.1}
  swinging: {use: riser.dynamic, riser: riser, omega: 1, heave: 0.1, duration: 19, time_step: 0.2}
  pipe: {use: geometry.pipe, outer_diameter: 0.1, inner_diameter: 0.08, length: 0.4, around: 12}
  segment: {use: riser.segment, riser: riser, mesh: pipe, at: 100}

  surfing: {use: surf.force, bonjean: ../workflows/data/purse-seiner-bonjean.csv, draft: 3, wavelength: 69, height: 3}
  thresholds:
    use: surf.thresholds
    force: surfing
    ship: &seiner {length: 34.5, mass: 557898, resistance: [5951, -2334, 610], thrust: [12886, -2752, -533], rate: [0.418, 4.3, 16.06]}
  ride: {use: surf.simulate, ship: *seiner, force: surfing, froude: 0.36, duration: 20}
  buoyancy: {use: surf.load, force: surfing}
