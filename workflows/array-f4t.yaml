version: 1
name: Force peaks of a wind platform's four columns
description: A layout of Manioudakis (2022), held fixed.
water: {depth: 200}
steps:
  peaks:
    use: cylinders.trapping
    omega: [0.3, 1.8]
    wave_direction: [0, 30, 45, 60, 90]
    tolerance: 0.001
    bodies:
      - {x: -28.87, y: 0, radius: 7, draft: 20}
      - {x: 14.43, y: 25, radius: 7, draft: 20}
      - {x: 14.43, y: -25, radius: 7, draft: 20}
      - {x: 0, y: 0, radius: 6, draft: 20}
