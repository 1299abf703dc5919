version: 1
title: A level roof as the enrichment

defaults:
  method: level-roof
  vary: {cells: [16, 32, 64, 128]}
  expect: [{quantity: energy_error, order: 1, tolerance: 0.1}]

claims:
  - id: is-sgfem-in-one-dimension
    statement: With one crossing the roof is a multiple of SGFEM's, so the errors are the same.
    problem: {interface: {point: 1/pi}, coefficient: [1, 10]}
    expect: [{quantity: energy_error, relative_to: {method: sgfem}, equals: 1, tolerance: 1e-6}]

  # SGFEM's roof is this one times a piecewise linear height, which the hats must now supply.
  - id: first-order
    statement: The level roof converges like h on the paper's line.
    problem:
      interface: {line: {through: [1/sqrt(2) - 1, 1], angle: -pi/6}}
      coefficient: [1, 10]
    outcome: refuted
