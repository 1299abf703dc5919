//! Solving a pinned problem through the singular one that has nothing pinned.
//!
//! Coarse levels cannot resolve the peak around a pinned node. So the pins take the loads that
//! balance the others, the cycle runs with nothing fixed, and a motion then brings the pins to 0.

use crate::linear::{Pin, System, add_scaled, dot, sum_pairs};
use crate::parallel::{sum_parts, update};
use crate::solve::Discretisation;

pub(super) enum Floating {
    /// The constant on all standard functions, and its pin.
    Constant(usize),
    Motions(Vec<Pin>),
}

impl Floating {
    /// None unless the standard block has pins.
    pub fn new(space: &dyn Discretisation, system: &System) -> Option<Self> {
        if !system.pins.is_empty() {
            let standard = |pin: &Pin| {
                let (motion, enriched) = pin.motion.split_at(system.standard);
                let is_standard = enriched.iter().all(|&entry| entry == 0.0);
                is_standard.then(|| Pin { function: pin.function, motion: motion.to_vec() })
            };
            return system.pins.iter().map(standard).collect::<Option<_>>().map(Self::Motions);
        }
        let pins: Vec<usize> = space.pins().iter().map(|pin| pin.0).collect();
        match pins[..] {
            _ if pins.iter().any(|&pin| system.scale[pin] != 0.0) => None,
            [] => None,
            [pin] if space.components() == 1 => Some(Self::Constant(pin)),
            _ => Some(Self::Motions(Pin::at(&pins, space.motions()))),
        }
    }

    pub fn is_pin(&self, function: usize) -> bool {
        match self {
            &Self::Constant(pin) => pin == function,
            Self::Motions(pins) => pins.iter().any(|pin| pin.function == function),
        }
    }

    /// Overwrites `b` at the pins, so that it does no work on any motion.
    pub fn balance(&self, b: &mut [f64]) {
        match self {
            &Self::Constant(pin) => {
                b[pin] = 0.0;
                let sum = |part: &[f64]| sum_pairs(part, part, |b, _| b);
                b[pin] = -sum_parts(b.len(), [], &|part, []| [sum(&b[part])])[0];
            }
            Self::Motions(pins) => {
                pins.iter().for_each(|pin| b[pin.function] = 0.0);
                pins.iter().for_each(|pin| b[pin.function] = -dot(&pin.motion, b));
            }
        }
    }

    /// Adds the motion that makes `x` vanish at the pins.
    pub fn anchor(&self, x: &mut [f64]) {
        match self {
            &Self::Constant(pin) => {
                let constant = x[pin];
                update(x, |_, x| x.iter_mut().for_each(|x| *x -= constant));
            }
            Self::Motions(pins) => {
                for Pin { function, motion } in pins {
                    let amount = x[*function];
                    update(x, |part, x| add_scaled(x, -amount, &motion[part]));
                }
            }
        }
    }
}
