//! An enrichment written against the public API.

use gfem_verify::Suite;
use gfem_verify::gfem::{Jet, Method, Node, Site};

/// A roof over Γ: 1 where Γ crosses an edge, 0 at every node, and linear on each piece.
///
/// SGFEM's roof has a height that follows the distances of the nodes. This one is level, which looks
/// harmless; `specs/level-roof.yaml` shows what it costs.
pub struct LevelRoof;

impl Method for LevelRoof {
    fn enriches(&self, node: &Node) -> bool {
        node.is_cut()
    }

    fn enrichment(&self, site: &Site) -> [Jet; 3] {
        let is_crossing = |hats: [f64; 3]| hats.iter().filter(|&&hat| hat > 0.0).count() > 1;
        [site.interpolate(|corner| f64::from(is_crossing(corner.hats))); 3]
    }

    fn degree(&self) -> usize {
        1
    }
}

/// The harness, in which specs may say `method: level-roof`.
pub fn suite() -> Suite {
    Suite::new().method("level-roof", LevelRoof)
}
