version: 1
name: Wagner, boundary elements and CFD on one panel
description: >
  A stiffened 30° bottom enters at 6 m/s. The three load models differ by one line each.
  This example needs OpenFOAM; wavestrain doctor says how to get it.
params: {deadrise: 30, speed: 6 m/s, preset: medium}
steps:
  wedge: {use: geometry.wedge, deadrise: $deadrise, half_beam: 1 m}
  hull: {use: geometry.prism, section: wedge, length: 1.2 m, size: 100 mm, stiffeners: {count: 2, height: 100 mm}}
  panel: {use: structure.shell, mesh: hull, material: steel, thickness: 10 mm, supports: {edges: clamped}}

  wagner: {use: slam.wagner, <<: &entry {section: wedge, speed: $speed}}
  bem: {use: slam.bem, <<: *entry}
  rans: {use: slam.openfoam, turbulence: realizable_ke, preset: $preset, <<: *entry}
  loads: {use: assess.compare, results: [wagner, bem, rans]}

  by_wagner: {load: wagner, <<: &response {use: response.transient, structure: panel, damping: 0.02}}
  by_bem: {load: bem, <<: *response}
  by_rans: {load: rans, <<: *response}
  stresses: {use: assess.compare, results: {wagner: by_wagner, bem: by_bem, rans: by_rans}}
limits: {by_rans.max_von_mises: 235 MPa}
