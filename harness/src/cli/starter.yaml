# Check these claims with `gfem-verify check`. `gfem-verify schema` describes every key.
version: 1
title: My claims

# Any key of a claim but `id`. A claim's own key replaces the default whole.
defaults:
  problem:
    # Also: point, line, rounded_box, level_set. Every number may be an expression.
    interface: {circle: {center: [1/sqrt(5), 1/sqrt(3)], radius: 1/sqrt(10)}}
    # Inside the circle, then outside.
    coefficient: [10, 1]
  vary: {cells: [16, 32, 64, 128]}

claims:
  - id: accurate-and-well-conditioned
    statement: First-order accuracy, at the conditioning of plain FEM.
    # Also: fem, topological, geometric, m-gfem; or a method of your own, such as
    # {enrichment: {function: abs(phi), modify: subtract_interpolant, nodes: cut}}.
    method: sgfem
    expect:
      - {quantity: energy_error, order: 1, tolerance: 0.1}
      - {quantity: condition, relative_to: {method: fem}, at_most: 10}

  # A claim that passes only if it is refuted.
  - id: plain-fem-is-first-order
    method: fem
    expect: [{quantity: energy_error, order: 1, tolerance: 0.1}]
    outcome: refuted

  # `for_all` attacks a claim with random placements of the interface, close to the mesh.
  - id: robust
    statement: The angle to the hat functions stays above 15°, wherever a line lies.
    method: sgfem
    cells: 16
    vary: {}
    problem: {coefficient: [1, 10]}
    for_all:
      cases: 200
      interface: [line, line_near_node, line_near_edge, line_near_corner]
    expect: [{quantity: angle, at_least: 15}]
