version: 1
name: Force peaks of four truncated cylinders in a square
description: A layout of Manioudakis (2022), held fixed.
water: {depth: 40}
steps:
  peaks:
    use: cylinders.trapping
    omega: [0.3, 1.6]
    wave_direction: [0, 30, 45, 60, 90]
    tolerance: 0.001
    bodies:
      - {x: -20, y: -20, radius: 10, draft: 20}
      - {x: -20, y: 20, radius: 10, draft: 20}
      - {x: 20, y: -20, radius: 10, draft: 20}
      - {x: 20, y: 20, radius: 10, draft: 20}
