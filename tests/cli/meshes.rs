//! Meshes that Gmsh made from `tests/fixtures/meshes/l-shape.geo`.

use crate::sandbox::{Sandbox, assert_close};

fn on_mesh(fixture: &str) -> Sandbox {
    let sandbox = Sandbox::with(&[
        "id: a, method: sgfem, mesh: {file: part.msh}, vary: {refine: [1, 2, 3]}, \
         problem: {interface: {circle: {center: [0.27, 0.26], radius: 0.17}}, coefficient: [10, 1], \
                   solution: [sin(3*x + y), sin(3*x + y) + (x - 0.27)^2 + (y - 0.26)^2 - 0.17^2]}, \
         expect: [{quantity: energy_error, order: 1, tolerance: 0.1}, {quantity: l2_error, order: 2, tolerance: 0.2}]",
    ]);
    sandbox.copy(&format!("meshes/{fixture}"), "specs/part.msh");
    sandbox
}

#[test]
fn sgfem_is_optimal_on_an_l_shape_in_every_format() {
    let error =
        |fixture| on_mesh(fixture).check("", 0)[0]["points"][0]["values"]["energy_error"].take();
    let first = error("l-shape-4.1.msh").as_f64().unwrap();
    for fixture in ["l-shape-2.2.msh", "l-shape-4.1-binary.msh", "l-shape-2.2-binary.msh"] {
        assert_close(&error(fixture), first, 1e-9);
    }
}

#[test]
fn a_mesh_that_cannot_be_read_names_the_cause() {
    let sandbox = on_mesh("l-shape-2.2.msh");
    let clean = sandbox.read("specs/part.msh");
    for (text, cause) in [
        (&clean[..clean.find("$Elements").unwrap() - 40], "cut short"),
        (&clean[..clean.find("$Elements").unwrap()], "no triangles"),
        (&clean.replacen("2.2", "3.0", 1), "save as 4.1 or 2.2"),
        ("solid part", "not a Gmsh mesh"),
    ] {
        sandbox.write("specs/part.msh", text).run("check").exits(2).says("part.msh").says(cause);
    }
}
