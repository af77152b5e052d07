version: 1
name: Third-order run-up on a flexing plate, dry and wet
description: >
  Plate P1 of Katifeoglou (2016) is 3 mm of steel, far lighter than the water that it moves. Its dry
  answer is a check of the method and no prediction; with 30 mm the two agree. Results are per metre
  of wave amplitude, and the real amplitude is 20 mm, so the warnings of yield overstate it.
water: {depth: 3 m, density: 1000}
params: {thickness: 3 mm}
steps:
  waves: {use: runup.plate, width: 10 m, draft: 2 m, period: 1.01 s, steepness: 2.5 %, interaction_length: 25 m}
  wall: {use: geometry.wall, width: 10 m, draft: 2 m, freeboard: 0.33 m, size: 0.1 m}
  plate:
    use: structure.plate
    mesh: wall
    material: {base: steel, young: 209 GPa}
    thickness: $thickness
    supports: {edges: pinned}
  modes: {use: response.modes, structure: plate, count: 150}
  flexing: {use: runup.reaction, load: waves, modes: modes}
  dry: {use: response.harmonic, structure: plate, load: waves}
  wet: {use: response.harmonic, structure: plate, load: flexing}
  pier: {use: runup.ellipse, semi_axes: [1 m, 0.3 m], draft: 0.6 m, period: 1.01 s, wave_direction: [0, 45]}
