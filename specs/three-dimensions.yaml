version: 1
title: Three dimensions

defaults:
  source: beyond arXiv:1603.08571, which stops at two dimensions
  method: sgfem

claims:
  - id: first-order-on-a-plane
    statement: In 3-D, SGFEM's energy error has order 1 on a plane.
    problem: &plane
      interface: {plane: {through: [0.47, 0.52, 0.4137], normal: [3, 5, 8]}}
      coefficient: [1, 10]
    vary: {cells: [4, 8, 16]}
    expect: &first-order [{quantity: energy_error, order: 1, tolerance: 0.1}]

  - id: first-order-on-a-sphere
    statement: SGFEM's energy error has order 1 on a sphere.
    problem: &sphere
      interface: {sphere: {center: [0.47, 0.52, 0.49], radius: 0.31}}
      coefficient: [10, 1]
    vary: {cells: [4, 8, 16]}
    expect: *first-order

  - id: others-first-order-on-a-plane
    statement: In 3-D, the energy error of FEM and of topological GFEM has order 1 on a plane.
    method: [fem, topological]
    problem: *plane
    vary: {cells: [4, 8, 16]}
    expect: *first-order
    outcome: refuted

  - id: others-first-order-on-a-sphere
    statement: The energy error of FEM and of topological GFEM has order 1 on a sphere.
    method: [fem, topological]
    problem: *sphere
    vary: {cells: [12, 24, 48]}
    expect: *first-order
    outcome: refuted
    tags: [slow]

  # On coarse meshes the nodes along a side measure the size better than h does.
  - id: conditioned-like-fem
    statement: In 3-D, with the constants deflated, SGFEM's condition number grows like the number of nodes to the power ⅔, as h⁻² does.
    problem: *plane
    vary: {cells: [4, 8, 16]}
    expect: [{quantity: effective_condition, against: (cells + 1)^3, order: 2/3, tolerance: 0.2/3}]

  - id: no-logarithm-in-two-dimensions
    statement: In 2-D, with the constants deflated, SGFEM's condition number grows like h⁻², with no logarithm.
    problem:
      interface: {line: {through: [1/sqrt(2) - 1, 1], angle: -pi/6}}
      coefficient: [1, 10]
    vary: {cells: {from: 16, up_to: 1024}}
    expect: [{quantity: effective_condition, order: -2, tolerance: 0.05}]

  - id: pinning-costs-an-order
    statement: In 3-D, with one node pinned, SGFEM's condition number grows like h⁻³.
    problem: *plane
    vary: {cells: [4, 8, 16]}
    expect: [{quantity: condition, order: -3, tolerance: 0.2}]

  - id: bounded-angle
    statement: On a plane, SGFEM's angle is at least 15°, and stays away from 0 as h → 0.
    problem: *plane
    vary: {cells: [2, 4, 8, 16]}
    expect: [{quantity: angle, bounded: below, at_least: 15}]

  - id: near-a-face
    statement: SGFEM's angle stays away from 0 as the plane z = ½ + δ·h nears a layer of faces.
    cells: 4
    problem:
      interface: {plane: {through: [0.5, 0.5, 0.5], normal: [0, 0, 1], offset: delta * h}}
      coefficient: [1, 10]
    vary: &nearing {delta: [1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6]}
    expect: &bounded [{quantity: angle, bounded: below}]

  - id: near-a-node
    statement: SGFEM's angle stays away from 0 as a plane with a fixed normal nears the middle node.
    cells: 4
    problem:
      interface: {plane: {through: [0.5, 0.5, 0.5], normal: [3, 5, 8.3], offset: delta * h}}
      coefficient: [1, 10]
    vary: *nearing
    expect: *bounded

  - id: near-an-edge-of-the-cube
    statement: SGFEM's angle stays away from 0 as the plane x + y = √2·δ·h clips an edge of the cube.
    cells: 4
    problem:
      interface: {plane: {through: [0, 0, 0], normal: [1, 1, 0], offset: delta * h}}
      coefficient: [1, 10]
    vary: *nearing
    expect: *bounded

  - id: clipped-corner
    statement: Where a plane clips the cube's corner (1, 0, 0) by δ·h, SGFEM's angle falls like √δ.
    cells: 4
    problem:
      interface: {plane: {through: [1, 0, 0], normal: [-1, 1, 1], offset: delta * h}}
      coefficient: [1, 10]
    vary: *nearing
    expect: &like-a-root [{quantity: angle, order: 0.5, tolerance: 0.05}]

  - id: tiny-sphere
    statement: Where a sphere of radius δ·h holds a node, SGFEM's angle falls like √δ.
    cells: 4
    problem:
      interface: {sphere: {center: [0.5, 0.5, 0.5], radius: delta * h}}
      coefficient: [1, 10]
    vary: *nearing
    expect: *like-a-root

  - id: clipped-corner-in-two-dimensions
    statement: In 2-D, SGFEM's angle stays away from 0 as a line clips the corner (0, 0).
    cells: 4
    problem:
      interface: {line: {through: [0, 0], angle: -pi/4, offset: delta * h}}
      coefficient: [1, 10]
    vary: *nearing
    expect: *bounded

  # 1° stands for "degenerate": it allows a loss in conditioning of 1/(1 − cos ϑ) = 6600.
  - id: away-from-corners
    statement: On 4³ cells, SGFEM's angle is at least 1° for planes near a node, an edge or a face that leave a whole element on each side.
    cells: 4
    problem: {coefficient: [1, 10]}
    for_all:
      cases: 48
      search: 30
      interface: [plane_near_node, plane_near_edge, plane_near_face]
      resolved: true
    expect: [{quantity: angle, at_least: 1}]

  # A plane that clips a corner disproves it.
  - id: any-plane
    statement: In 3-D, SGFEM's least angle stays away from 0 as planes come close to the mesh.
    cells: 3
    problem: {dimension: 3, coefficient: [1, 10]}
    for_all: {cases: 20, search: 20, interface: straight}
    vary: &closer {mesh_distance: [1e-1, 1e-2, 1e-3, 1e-4]}
    expect: &robust [{quantity: angle, of: least, bounded: below}]
    outcome: refuted

  - id: any-sphere
    statement: SGFEM's least angle stays away from 0 as spheres come close to the mesh, or shrink round a node.
    cells: 3
    problem: {dimension: 3, coefficient: [1, 10]}
    for_all: {cases: 20, search: 20, interface: curved}
    vary: *closer
    expect: *robust
    outcome: refuted
