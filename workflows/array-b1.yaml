version: 1
name: Force peaks of one cylinder on the bed
description: A layout of Manioudakis (2022), held fixed.
water: {depth: 10}
steps:
  peaks:
    use: cylinders.trapping
    omega: [0.3, 2.0]
    wave_direction: 0
    tolerance: 0.001
    bodies:
      - {radius: 5}
