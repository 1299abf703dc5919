//! The functions that are fixed under Neumann data, to remove the constant or the rigid motions.

use crate::mesh::Mesh;

/// A corner serves if it lies at least this share as far away as the farthest node.
const FAR_ENOUGH: f64 = 0.25;

/// All components at the node nearest the lowest corner. In elasticity also those across the line to
/// the node nearest the next corner along x, and in 3-D the one across the plane through the node
/// nearest the next corner along y. Where those three are close to a line, the farthest node serves.
pub(super) fn pins(mesh: &Mesh, components: usize) -> Vec<usize> {
    let origin = mesh.corner_node(0);
    let mut pins: Vec<usize> = (components * origin..components * (origin + 1)).collect();
    let offset = |node: usize| mesh.node(node) - mesh.node(origin);
    let far_node = |corner: usize, distance: &dyn Fn(usize) -> f64| {
        let farthest = (0..mesh.node_count())
            .max_by(|&a, &b| distance(a).total_cmp(&distance(b)))
            .unwrap_or(0);
        let nearest = mesh.corner_node(corner);
        if distance(nearest) >= FAR_ENOUGH * distance(farthest) { nearest } else { farthest }
    };
    if components > 1 {
        let second = far_node(1, &|node| offset(node).norm());
        let line = offset(second);
        pins.extend(
            (0..components).filter(|&c| c != line.iamax()).map(|c| components * second + c),
        );
        if components == 3 {
            let third = far_node(2, &|node| line.cross(&offset(node)).norm());
            pins.push(components * third + line.cross(&offset(third)).iamax());
        }
    }
    pins.sort_unstable();
    pins
}
