version: 1
name: Force peaks of two cylinders on the bed
description: A layout of Manioudakis (2022), held fixed.
water: {depth: 20}
steps:
  peaks:
    use: cylinders.trapping
    omega: [0.3, 1.4]
    wave_direction: [0, 30, 45, 60, 90]
    tolerance: 0.001
    bodies:
      - {x: 25, radius: 10}
      - {x: -25, radius: 10}
