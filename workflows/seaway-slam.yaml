version: 1
name: From a sea state to the stress in a slammed bow panel
description: >
  A light 40 m barge meets head seas. Its motion relative to the waves gives the speed that one
  storm in a hundred exceeds at the bow, and a 20° bottom panel there is slammed at that speed.
params: {hs: 2.5 m, tp: 6.5 s}
steps:
  storm: {use: sea.spectrum, hs: $hs, tp: $tp, wave_direction: 180}
  hull: {use: geometry.box, length: 40, beam: 10, draft: 1.5, size: 1}
  hydro: {use: bem.solve, mesh: hull, omega: {start: 0.4, stop: 2.4, count: 21}, wave_direction: 180}
  motion: {use: motion.rao, hydro: hydro, inertia: [7e6, 6.2e7, 6.5e7]}
  slams: {use: assess.slamming, motion: motion, sea: storm, point: [19, 0, -1.5], threshold_speed: 1.84 m/s}
  wedge: {use: geometry.wedge, deadrise: 20, half_beam: 1.2 m}
  impact: {use: slam.wagner, section: wedge, speed: $slams.design_speed}
  bottom: {use: geometry.prism, section: wedge, length: 1.5 m, size: 100 mm, stiffeners: {count: 3, height: 150 mm}}
  panel: {use: structure.shell, mesh: bottom, material: steel, thickness: 14 mm, supports: {edges: clamped}}
  stress: {use: response.transient, structure: panel, load: impact, damping: 0.02}
limits: {stress.max_von_mises: 235 MPa}
