version: 1
name: Force peaks of a ring of five on the bed
description: A layout of Manioudakis (2022), held fixed.
water: {depth: 8}
steps:
  peaks:
    use: cylinders.trapping
    omega: [0.3, 2.8]
    wave_direction: [0, 30, 45, 60, 90]
    tolerance: 0.001
    bodies:
      - {x: -17, y: 0, radius: 8}
      - {x: -5.3, y: 16.2, radius: 8}
      - {x: 13.8, y: 10, radius: 8}
      - {x: 13.8, y: -10, radius: 8}
      - {x: -5.3, y: -16.2, radius: 8}
