version: 1
name: One wedge, every model of water entry
description: >
  A stiffened 30° bottom enters at 6 m/s. Six load models act on the one panel, from von Karman's
  estimate to the exact solution, and their forces and stresses are compared.
params: {deadrise: 30, speed: 6 m/s}
steps:
  wedge: {use: geometry.wedge, deadrise: $deadrise, half_beam: 1 m}
  hull: {use: geometry.prism, section: wedge, length: 1.2 m, size: 100 mm, stiffeners: {count: 2, height: 100 mm}}
  panel: {use: structure.shell, mesh: hull, material: steel, thickness: 10 mm, supports: {edges: clamped}}

  von_karman: {use: slam.wagner, model: von_karman, <<: &entry {section: wedge, speed: $speed}}
  wagner: {use: slam.wagner, model: wagner, <<: *entry}
  composite: {use: slam.wagner, model: composite, <<: *entry}
  mlm: {use: slam.wagner, model: mlm, <<: *entry}
  exact: {use: slam.similarity, <<: *entry}
  bem: {use: slam.bem, <<: *entry}
  loads: {use: assess.compare, results: [von_karman, wagner, composite, mlm, exact, bem]}

  by_von_karman: {load: von_karman, <<: &response {use: response.transient, structure: panel, damping: 0.02}}
  by_wagner: {load: wagner, <<: *response}
  by_composite: {load: composite, <<: *response}
  by_mlm: {load: mlm, <<: *response}
  by_exact: {load: exact, <<: *response}
  by_bem: {load: bem, <<: *response}
  stresses:
    use: assess.compare
    results:
      von_karman: by_von_karman
      wagner: by_wagner
      composite: by_composite
      mlm: by_mlm
      similarity: by_exact
      bem: by_bem
limits: {by_bem.max_von_mises: 235 MPa}
