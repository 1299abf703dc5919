version: 1
title: Cracks

defaults:
  source: beyond arXiv:1603.08571; the four methods follow the literature's ideas, and no one paper
  problem: &crack
    interface: {crack: {tip: [1/sqrt(3), 0.53], angle: pi/15}}
    coefficient: [1, 1]
  vary: {cells: [8, 16, 32, 64]}

# Where a quantity wobbles with the tip's place in its element, each mesh gets several places.
claims:
  - id: first-order
    statement: With tip functions on a fixed disc, the energy error has order 1.
    method: &on-a-disc [crack-geometric, crack-stable]
    vary: {cells: [16, 32, 64]}
    expect: &first-order [{quantity: energy_error, order: 1, tolerance: 0.15}]

  - id: along-a-mesh-line
    statement: With tip functions on a fixed disc, a crack along a mesh line has order 1 too.
    method: *on-a-disc
    problem: {<<: *crack, interface: {crack: {tip: [0.5, 0.5], angle: 0}}}
    vary: {cells: auto}
    expect: *first-order

  - id: half-order
    statement: >-
      Without tip functions, or with them on one element, the median energy error of the singular
      solution has order ½.
    method: &local [crack-heaviside, crack-topological]
    problem: &singular {<<: *crack, solution: [sqrt(r)*sin(theta/2), sqrt(r)*sin(theta/2)]}
    for_all: &many-places {interface: shifted, cases: 16}
    expect: [{quantity: energy_error, of: median, order: 0.5, tolerance: 0.15}]
    tags: [slow]

  - id: local-first-order
    statement: Without tip functions, or with them on one element, the median energy error has order 1.
    method: *local
    problem: *singular
    for_all: *many-places
    vary: {cells: auto}
    expect: [{quantity: energy_error, of: median, order: 1, tolerance: 0.15}]
    outcome: refuted
    tags: [slow]

  - id: geometric-conditioning
    statement: The condition number of `crack-geometric` grows like h⁻².
    method: crack-geometric
    expect: &like-fem [{quantity: effective_condition, order: -2, tolerance: 0.2}]
    outcome: refuted

  - id: stable-conditioning
    statement: >-
      The median condition number of `crack-stable` grows like h⁻², and that of its enriched block
      has order 0.
    method: crack-stable
    for_all: &places {interface: shifted, cases: 9}
    vary: &finer {cells: [16, 32, 64, 128]}
    expect:
      - {quantity: effective_condition, of: median, order: -2, tolerance: 0.2}
      - {quantity: condition_enriched, of: median, order: 0, tolerance: 0.2}
    tags: [slow]

  - id: bounded-angle
    statement: The median angle of a crack method stays away from 0 as the mesh is refined.
    method: [crack-heaviside, crack-topological, crack-geometric, crack-stable]
    for_all: *places
    expect: [{quantity: angle, of: median, bounded: below}]
    outcome: refuted
    tags: [slow]

  - id: elastic-first-order
    statement: In plane strain, tip functions on a fixed disc give an order of at least 0.85.
    method: *on-a-disc
    problem: &elastic {<<: *crack, equation: elasticity, poisson: 0.3}
    vary: *finer
    expect: [{quantity: energy_error, order_at_least: 0.85}]
    tags: [slow]

  - id: elastic-geometric-conditioning
    statement: In plane strain the condition number of `crack-geometric` grows like h⁻².
    method: crack-geometric
    problem: *elastic
    expect: *like-fem
    outcome: refuted
    tags: [slow]

  - id: elastic-stable-conditioning
    statement: >-
      In plane strain the condition number of `crack-stable` grows like h⁻², and that of its enriched
      block stays bounded.
    method: crack-stable
    problem: *elastic
    vary: {cells: auto}
    expect:
      - {quantity: effective_condition, order: -2, tolerance: 0.2}
      - {quantity: condition_enriched, bounded: above}
    tags: [slow]

  - id: without-orthogonalising
    statement: >-
      In plane strain and without `orthogonalise`, the enriched block of `crack-stable` has a condition
      number of at most 1e4.
    method: {name: crack-stable, orthogonalise: false, label: crack-stable-as-it-comes}
    problem: *elastic
    vary: {cells: [8, 16, 32]}
    expect: [{quantity: condition_enriched, at_most: 1e4}]
    outcome: refuted
    tags: [slow]
