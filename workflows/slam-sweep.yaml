version: 1
name: A thousand slams on a strip of bottom plating
description: >
  A strip of plating spans from keel to chine. Ten speeds, ten deadrise angles and ten thicknesses
  need ten meshes, a hundred structures and a hundred loads. Run it with --jobs.
sweep:
  speed: {start: 1.5 m/s, stop: 6 m/s, count: 10}
  deadrise: {start: 12, stop: 30, count: 10}
  thickness: {start: 12 mm, stop: 30 mm, count: 10}
steps:
  wedge: {use: geometry.wedge, deadrise: $deadrise, half_beam: 0.5 m}
  mesh: {use: geometry.girth, section: wedge, elements: 10}
  impact: {use: slam.wagner, section: wedge, speed: $speed}
  strip:
    use: structure.beam
    mesh: mesh
    material: {base: steel, yield_stress: 355 MPa}
    profile: {shape: rectangle, height: $thickness, width: 100 mm}
    supports: {ends: clamped}
    loaded_width: 100 mm
  stress: {use: response.transient, structure: strip, load: impact, damping: 0.02}
limits: {stress.max_von_mises: 355 MPa}
