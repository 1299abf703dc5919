version: 1
title: The 1-D problem

# The constants depend on where the interface cuts its element, and that changes from mesh to mesh.
# So each mesh gets many shifts of it.
# Orders get ±0.1: a fifth of the gap between the orders that the paper tells apart.
defaults:
  source: arXiv:1603.08571, section 3
  problem:
    interface: {point: 1/pi}
    coefficient: [1, 10]
  vary: {cells: auto}

claims:
  - id: half-order
    statement: In 1-D, the greatest energy error of FEM and of topological GFEM has order ½.
    method: [fem, topological]
    for_all: &shifted {interface: shifted}
    expect: [{quantity: energy_error, of: greatest, order: 0.5, tolerance: 0.1}]

  - id: first-order
    statement: In 1-D, the greatest energy error of geometric GFEM, M-GFEM and SGFEM has order 1.
    method: [geometric, m-gfem, sgfem]
    for_all: *shifted
    expect: &first-order [{quantity: energy_error, of: greatest, order: 1, tolerance: 0.1}]

  - id: conditioning
    statement: In 1-D, the median condition number of FEM and of the local methods grows like h⁻².
    method: [fem, topological, m-gfem, sgfem]
    for_all: *shifted
    expect: [{quantity: condition, of: median, order: -2, tolerance: 0.1}]

  - id: angle-is-bounded
    statement: In 1-D, the local methods have at most 4 enriched unknowns, and their median angle is at least 10° and stays away from 0.
    method: [topological, m-gfem, sgfem]
    for_all: *shifted
    expect:
      # 10° bounds the loss in conditioning, 1/(1 − cos ϑ), by 66.
      - {quantity: angle, of: median, at_least: 10, bounded: below}
      # Two cut nodes and their two neighbours.
      - {quantity: enriched_unknowns, of: greatest, at_most: 4}

  - id: geometric-is-ill-conditioned
    statement: In 1-D, geometric GFEM's median angle falls like h, and its median condition number grows like h⁻⁴.
    method: geometric
    for_all: *shifted
    expect:
      - {quantity: angle, of: median, order: 1, tolerance: 0.1}
      - {quantity: condition, of: median, order: -4, tolerance: 0.2}

  - id: the-others-are-first-order
    statement: In 1-D, the greatest energy error of FEM and of topological GFEM has order 1.
    source: a false claim, to show that the harness can say no
    method: [fem, topological]
    for_all: *shifted
    expect: *first-order
    outcome: refuted

  - id: geometric-keeps-its-angle
    statement: In 1-D, geometric GFEM's median angle stays away from 0 as h → 0.
    source: a false claim, to show that the harness can say no
    method: geometric
    for_all: *shifted
    expect: [{quantity: angle, of: median, bounded: below}]
    outcome: refuted

  - id: m-gfem-is-robust
    statement: In 1-D, M-GFEM's greatest loss in conditioning against FEM stays bounded as the interface nears a node.
    source: beyond arXiv:1603.08571, which finds fault with M-GFEM only in higher dimensions
    method: m-gfem
    cells: 16
    problem: {coefficient: [1, 10]}
    for_all: {interface: point_near_node, cases: 12, search: 20}
    vary: {mesh_distance: auto}
    expect: [{quantity: condition / condition_fem, of: greatest, bounded: above}]
    outcome: refuted
