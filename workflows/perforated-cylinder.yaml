version: 1
name: Steep wave on a perforated cylinder
description: >
  A front at 8 m/s strikes the upper 2 m of a thin cylinder whose wall is 70 % open. The shell has
  no holes: its modulus and density stand in for them, so its stress is that on the gross section.
params: {porosity: 0.7, speed: 8 m/s}
steps:
  impact:
    use: slam.steep_wave
    radius: 1 m
    speed: $speed
    porosity: $porosity
    height: 2 m
    bottom: 0.5 m
  tube: {use: geometry.revolve, profile: [[1, 0], [1, 0.5], [1, 2.5], [1, 3]], size: 125 mm}
  shell:
    use: structure.shell
    mesh: tube
    material: {young: 25 GPa, poisson: 0.3, density: 2355}
    thickness: 30 mm
    supports: {start: clamped, end: pinned}
  stress:
    use: response.transient
    structure: shell
    load: impact
    damping: 0.02
    tolerance: 0.02
    probes: {front: [-1, 0, 1.5]}
