version: 1
title: Circular interface

# The paper's errors come out with the larger coefficient inside.
defaults:
  source: arXiv:1603.08571, section 5
  problem:
    interface: {circle: {center: [1/sqrt(5), 1/sqrt(3)], radius: 1/sqrt(10)}}
    coefficient: [10, 1]
  vary: {cells: [16, 32, 64, 128, 256]}

claims:
  - id: half-order
    statement: On the paper's circle, FEM's energy gap has order ½.
    method: fem
    vary: {cells: {from: 16, up_to: 1024}}
    expect: [{quantity: energy_gap, order: 0.5, tolerance: 0.1}]

  - id: fem-is-first-order
    statement: Plain FEM converges like h on a mesh that ignores the interface.
    source: a false claim, to show that the harness can say no
    method: fem
    expect: [{quantity: energy_gap, order: 1, tolerance: 0.1}]
    outcome: refuted

  - id: first-order
    statement: On the paper's circle, the energy gap and the energy error of M-GFEM and SGFEM have order 1.
    method: [m-gfem, sgfem]
    expect:
      - {quantity: energy_gap, order: 1, tolerance: 0.1}
      - {quantity: energy_error, order: 1, tolerance: 0.1}

  # The paper prints three digits, which is good for 0.5 %; its quadrature is not stated.
  - id: papers-errors-m-gfem
    statement: On the paper's circle, M-GFEM's energy gap is 4.94 % at 32 cells and 1.05 % at 128.
    source: &summary arXiv:1603.08571, last two tables of section 6
    method: m-gfem
    vary: {cells: [32, 128]}
    expect: [{quantity: energy_gap, equals: [0.0494, 0.0105], tolerance: 1%}]

  - id: papers-errors-sgfem
    statement: On the paper's circle, SGFEM's energy gap is 4.03 % at 32 cells and 0.967 % at 128.
    source: *summary
    method: sgfem
    vary: {cells: [32, 128]}
    expect: [{quantity: energy_gap, equals: [0.0403, 0.00967], tolerance: 1%}]

  - id: papers-finest-error-m-gfem
    statement: On the paper's circle, M-GFEM's energy gap is 0.121 % at 1024 cells.
    source: *summary
    method: m-gfem
    vary: {cells: [1024]}
    expect: [{quantity: energy_gap, equals: 0.00121, tolerance: 1%}]
    tags: [slow]

  - id: papers-finest-error-sgfem
    statement: On the paper's circle, SGFEM's energy gap is 0.120 % at 1024 cells.
    source: *summary
    method: sgfem
    vary: {cells: [1024]}
    expect: [{quantity: energy_gap, equals: 0.00120, tolerance: 1%}]
    tags: [slow]

  - id: conditioning
    statement: On the paper's circle, the condition number grows like h⁻², times the 1 + |ln h| that the pinned node adds.
    method: [fem, m-gfem, sgfem]
    vary: {cells: {from: 16, up_to: 1024}}
    expect: [{quantity: condition / (1 + abs(ln(h))), order: -2, tolerance: 0.1}]

  - id: stable
    statement: Over shifts of the paper's circle, the angle stays away from 0 as h → 0, and the loss against FEM stays bounded.
    method: [topological, sgfem]
    for_all: {interface: shifted, cases: 12}
    vary: {cells: [8, 16, 32, 64]}
    expect:
      - {quantity: angle, bounded: below}
      - {quantity: condition / condition_fem, bounded: above}

  # Its angle depends on how near the circle comes to a node, so no more can be said of M-GFEM.
  - id: m-gfem-on-the-papers-meshes
    statement: On the paper's circle with 16 to 256 cells, in powers of two, M-GFEM's angle is at least 10°.
    method: m-gfem
    expect: [{quantity: angle, at_least: 10}]

  # Each finer mesh cuts the circle in more ways, so the enriched block creeps up (M-GFEM's from 3.3
  # to 4.3 at 1024 cells), and a series cannot tell that from a logarithm.
  - id: stable-on-any-mesh
    statement: On the paper's circle and random meshes of 8 to 48 cells, the enriched block's condition number is at most 10, and the loss against FEM at most 6.6.
    method: [topological, m-gfem, sgfem]
    vary: {}
    for_all: {cases: 12, search: 8, parameters: {cells: {integer: [8, 48]}}}
    # The bounds of the straight interface.
    expect:
      - {quantity: condition_enriched, at_most: 10}
      - {quantity: condition / condition_fem, at_most: 6.6}

  - id: m-gfem-keeps-ten-degrees
    statement: On 64 cells, M-GFEM's angle is at least 10° however the paper's circle is shifted.
    source: beyond arXiv:1603.08571
    method: m-gfem
    cells: 64
    vary: {}
    for_all: {interface: shifted, cases: 16, search: 0}
    expect: [{quantity: angle, at_least: 10}]
    outcome: refuted

  - id: local-enrichment
    statement: On the paper's circle, the enriched unknowns of M-GFEM and SGFEM grow like 1/h.
    method: [m-gfem, sgfem]
    expect: [{quantity: enriched_unknowns, order: -1, tolerance: 0.1}]

  - id: sgfem-has-the-wider-angle
    statement: On the paper's circle with 16, 32, 64 and 128 cells, SGFEM's angle is at least M-GFEM's.
    method: sgfem
    vary: {cells: [16, 32, 64, 128]}
    expect: [{quantity: angle, relative_to: {method: m-gfem}, at_least: 1}]

  - id: polygon-is-second-order
    statement: The area between the paper's circle and its polygon has order 2.
    source: &perturbation arXiv:1603.08571, section 5 and appendix B
    method: sgfem
    expect: [{quantity: area_defect, order: 2, tolerance: 0.1}]

  - id: gap-stands-in-for-the-error
    statement: On the paper's circle, the squares of the energy error and of the energy gap differ by a term of order 2, for M-GFEM and SGFEM.
    source: *perturbation
    method: [m-gfem, sgfem]
    vary: {cells: {from: 16, up_to: 1024}}
    expect: [{quantity: abs(energy_error^2 - energy_gap^2), order: 2, tolerance: 0.1}]

  - id: gap-stands-in-for-fems-error
    statement: On the paper's circle, the squares of FEM's energy error and energy gap differ by a term of order 1.5 or more.
    source: *perturbation
    method: fem
    expect: [{quantity: abs(energy_error^2 - energy_gap^2), order_at_least: 1.5}]
