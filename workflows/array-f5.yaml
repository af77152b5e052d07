version: 1
name: Force peaks of a wind platform's five columns
description: A layout of Manioudakis (2022), held fixed.
water: {depth: 200}
steps:
  peaks:
    use: cylinders.trapping
    omega: [0.3, 2.0]
    wave_direction: [0, 30, 45, 60, 90]
    tolerance: 0.001
    bodies:
      - {x: -25, y: 25, radius: 5, draft: 20}
      - {x: 25, y: 25, radius: 5, draft: 20}
      - {x: 0, y: 0, radius: 5, draft: 20}
      - {x: -25, y: -25, radius: 5, draft: 20}
      - {x: 25, y: -25, radius: 5, draft: 20}
