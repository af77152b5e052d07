version: 1
name: Breaking wave on a monopile
description: >
  A wave close to breaking loads a 6 m pile by Morison's equation. As its third crest arrives, a
  plunging front strikes the pile too. The response is compared with that to Morison's force alone.
params: {model: wienke_oumeraci, speed: 13 m/s}
water: {depth: 20 m}
steps:
  wave: {use: sea.regular, height: 11 m, period: 10 s, theory: stream}
  axis: {use: geometry.line, start: [0, 0, -20], end: [0, 0, 20], elements: 40}
  morison: {use: load.morison, mesh: axis, sea: wave, diameter: 6 m, duration: 25 s, ramp: 10 s}
  impact: {use: slam.breaking_wave, radius: 3 m, speed: $speed, crest: $wave.crest, model: $model}
  # The crest reaches the pile's front 0.23 s before its axis.
  both: {use: load.sum, loads: [morison, impact], delays: [0, 19.77 s]}
  pile:
    use: structure.beam
    mesh: axis
    material: steel
    profile: {shape: tube, diameter: 6 m, thickness: 70 mm}
    supports: {start: clamped}
    masses: {end: 700 t}
  wet: {use: structure.wet, structure: pile, waterline: 0}
  without: {use: response.transient, structure: wet, load: morison, damping: 0.01}
  stress: {use: response.transient, structure: wet, load: both, damping: 0.01, probes: {top: [0, 0, 20]}}
  effect: {use: assess.compare, results: {Morison alone: without, with the impact: stress}}
limits: {stress.max_von_mises: 235 MPa}
