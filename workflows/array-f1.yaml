version: 1
name: Force peaks of one truncated cylinder
description: A layout of Manioudakis (2022), held fixed.
water: {depth: 20}
steps:
  peaks:
    use: cylinders.trapping
    omega: [0.3, 1.6]
    wave_direction: 0
    tolerance: 0.001
    bodies:
      - {radius: 10, draft: 10}
