version: 1
name: Force peaks of a ring of six on the bed
description: A layout of Manioudakis (2022), held fixed.
water: {depth: 7}
steps:
  peaks:
    use: cylinders.trapping
    omega: [0.3, 2.0]
    wave_direction: [0, 30, 45, 60, 90]
    tolerance: 0.001
    bodies:
      - {x: -20, y: 0, radius: 7}
      - {x: -10, y: 17.3, radius: 7}
      - {x: 10, y: 17.3, radius: 7}
      - {x: 20, y: 0, radius: 7}
      - {x: 10, y: -17.3, radius: 7}
      - {x: -10, y: -17.3, radius: 7}
