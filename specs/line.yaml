version: 1
title: Straight interface

# Orders get ±0.1: a fifth of the gap between the orders that the paper tells apart.
defaults:
  source: arXiv:1603.08571, section 4
  problem:
    interface: {line: {through: [1/sqrt(2) - 1, 1], angle: -pi/6}}
    coefficient: [1, 10]
  vary: {cells: [16, 32, 64, 128]}

claims:
  - id: half-order
    statement: On the paper's line, the energy error of FEM and of topological GFEM has order ½.
    method: [fem, topological]
    vary: &until-decided {cells: auto}
    expect: [{quantity: energy_error, order: 0.5, tolerance: 0.1}]

  - id: first-order
    statement: On the paper's line, the energy error of geometric GFEM, M-GFEM and SGFEM has order 1.
    method: [geometric, m-gfem, sgfem]
    expect: [{quantity: energy_error, order: 1, tolerance: 0.1}]

  # With α = 1 the solution is piecewise linear. One missing enriched function would not change an
  # order, but leaves an error of order h here.
  - id: kink-is-exact
    statement: The spaces of M-GFEM and SGFEM contain a piecewise linear function with a kink on the line.
    source: beyond arXiv:1603.08571, as a patch test
    method: [m-gfem, sgfem]
    problem:
      interface: {line: {through: [1/sqrt(2) - 1, 1], angle: -pi/6}}
      coefficient: [1, 10]
      exponent: 1
    vary: {cells: [8, 16, 32]}
    expect: [{quantity: energy_error, at_most: 1e-9}]

  - id: conditioning
    statement: On the paper's line, the condition number grows like h⁻², times the 1 + |ln h| that the pinned node adds.
    method: [fem, topological, m-gfem, sgfem]
    vary: {cells: {from: 16, up_to: 1024}}
    expect: [{quantity: condition / (1 + abs(ln(h))), order: -2, tolerance: 0.1}]

  - id: stable
    statement: On the paper's line, the angle stays away from 0 as h → 0, and the enriched block's condition number and the loss against FEM stay bounded.
    method: [topological, m-gfem, sgfem]
    vary: {cells: {from: 16, up_to: 1024}}
    expect:
      - {quantity: angle, bounded: below}
      - {quantity: condition_enriched, bounded: above}
      - {quantity: condition / condition_fem, bounded: above}

  - id: stable-on-any-mesh
    statement: On the paper's line and random meshes of 8 to 48 cells, the angle is at least 10°, the enriched block's condition number at most 10, and the loss against FEM at most 6.6.
    method: [topological, m-gfem, sgfem]
    vary: {}
    for_all: {cases: 12, search: 8, parameters: {cells: {integer: [8, 48]}}}
    # With ϑ ≥ 10° theory allows a loss of 1/(1 − cos ϑ) = 66; a tenth of that is asked.
    expect:
      - {quantity: angle, at_least: 10}
      - {quantity: condition_enriched, at_most: 10}
      - {quantity: condition / condition_fem, at_most: 6.6}

  - id: local-enrichment
    statement: On the paper's line, the enriched unknowns of topological GFEM, M-GFEM and SGFEM grow like 1/h.
    method: [topological, m-gfem, sgfem]
    expect: [{quantity: enriched_unknowns, order: -1, tolerance: 0.1}]

  - id: geometric-is-ill-conditioned
    statement: On the paper's line, geometric GFEM's angle falls like h. Its enriched unknowns and their block's condition number grow like h⁻², and its effective condition number like h⁻⁴.
    method: geometric
    vary: *until-decided
    expect:
      - {quantity: effective_condition, order: -4, tolerance: 0.3}
      - {quantity: condition_enriched, order: -2, tolerance: 0.1}
      - {quantity: angle, order: 1, tolerance: 0.1}
      - {quantity: enriched_unknowns, order: -2, tolerance: 0.1}

  - id: sgfem-has-the-wider-angle
    statement: On the paper's line with 16, 32, 64 and 128 cells, SGFEM's angle is at least M-GFEM's.
    method: sgfem
    expect: [{quantity: angle, relative_to: {method: m-gfem}, at_least: 1}]

  - id: fem-is-first-order
    statement: Plain FEM converges like h on a mesh that ignores the interface.
    source: a false claim, to show that the harness can say no
    method: fem
    expect: [{quantity: energy_error, order: 1, tolerance: 0.1}]
    outcome: refuted

  - id: topological-is-first-order
    statement: Topological GFEM converges like h.
    source: a false claim, to show that the harness can say no
    method: topological
    vary: *until-decided
    expect: [{quantity: energy_error, order: 1, tolerance: 0.1}]
    outcome: refuted

  # The kink is faint, so the h^½ term shows last: the orders are 0.99, 0.98 and 0.96.
  - id: fem-is-first-order-at-low-contrast
    statement: Plain FEM converges like h when the coefficients differ by 5 %.
    source: a false claim, which meshes this coarse can neither support nor refute
    method: fem
    problem:
      interface: {line: {through: [1/sqrt(2) - 1, 1], angle: -pi/6}}
      coefficient: [1, 1.05]
    expect: [{quantity: energy_error, order: 1, tolerance: 0.1}]
    outcome: inconclusive

  - id: geometric-keeps-its-angle
    statement: Geometric GFEM's angle stays away from 0 as h → 0.
    source: a false claim, to show that the harness can say no
    method: geometric
    vary: *until-decided
    expect: [{quantity: angle, bounded: below}]
    outcome: refuted

  - id: geometric-is-well-conditioned
    statement: Geometric GFEM's condition number grows like FEM's.
    source: a false claim, to show that the harness can say no
    method: geometric
    vary: *until-decided
    expect: [{quantity: condition / (1 + abs(ln(h))), order: -2, tolerance: 0.1}]
    outcome: refuted

  - id: angle-ignores-the-contrast
    statement: On the paper's line and 16 cells, SGFEM's angle stays away from 0 as the contrast grows.
    source: beyond arXiv:1603.08571, which makes no such claim
    method: sgfem
    cells: 16
    problem: &any-contrast
      interface: {line: {through: [1/sqrt(2) - 1, 1], angle: -pi/6}}
      coefficient: [1, contrast]
    vary: &contrasts {contrast: [10, 1e2, 1e3, 1e4, 1e5, 1e6]}
    expect: [{quantity: angle, bounded: below}]
    outcome: refuted

  - id: angle-falls-with-the-contrast
    statement: On the paper's line and 16 cells, SGFEM's angle falls like the inverse square root of the contrast.
    source: beyond arXiv:1603.08571
    method: sgfem
    cells: 16
    problem: *any-contrast
    vary: *contrasts
    expect: [{quantity: angle, order: -0.5, tolerance: 0.05}]

  - id: fine-meshes
    statement: On the paper's line with 64 to 512 cells, M-GFEM and SGFEM have order 1, FEM's growth of the condition number, and an angle of at least 10°.
    method: [m-gfem, sgfem]
    vary: {cells: [64, 128, 256, 512]}
    expect:
      - {quantity: energy_error, order: 1, tolerance: 0.1}
      - {quantity: condition / (1 + abs(ln(h))), order: -2, tolerance: 0.1}
      - {quantity: angle, at_least: 10}
    tags: [slow]
