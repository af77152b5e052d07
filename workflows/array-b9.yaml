version: 1
name: Force peaks of a row of nine on the bed
description: A layout of Manioudakis (2022), held fixed.
water: {depth: 10}
steps:
  peaks:
    use: cylinders.trapping
    omega: [0.3, 2.0]
    wave_direction: [0, 30, 45, 60, 90]
    tolerance: 0.001
    bodies:
      - {x: -80, radius: 5, count: 9, step: [20, 0]}
