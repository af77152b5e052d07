version: 1
name: Force peaks of a ring of eight truncated cylinders
description: A layout of Manioudakis (2022), held fixed.
water: {depth: 40}
steps:
  peaks:
    use: cylinders.trapping
    omega: [0.3, 1.6]
    wave_direction: [0, 30, 45, 60, 90]
    tolerance: 0.001
    bodies:
      - {x: 46.2, y: 19.1, radius: 10, draft: 20}
      - {x: 19.1, y: 46.2, radius: 10, draft: 20}
      - {x: -19.1, y: 46.2, radius: 10, draft: 20}
      - {x: -46.2, y: 19.1, radius: 10, draft: 20}
      - {x: -46.2, y: -19.1, radius: 10, draft: 20}
      - {x: -19.1, y: -46.2, radius: 10, draft: 20}
      - {x: 19.1, y: -46.2, radius: 10, draft: 20}
      - {x: 46.2, y: -19.1, radius: 10, draft: 20}
