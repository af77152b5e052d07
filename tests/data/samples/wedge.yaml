name: Wedge
params: {angle: 20.5}
steps:
  wedge: &wedge {use: geometry.wedge, deadrise: $angle, half_beam: 1.2 m}
  other: {<<: *wedge, half_beam: $wedge.height}
  line:
    use: geometry.girth
    section: wedge
limits: {wedge.height: {max: 2 m}}
