//! A graph laid out flat, and run over batches of points with no allocation.

use std::cell::RefCell;

use super::graph::{Graph, Id, Step};
use super::kernels::{self, lanewise};
use crate::expr::{Binary, Number, Unary};

/// Points are taken this many at a time, which keeps the registers in the first cache.
const BATCH: usize = 128;
/// A register is a row of blocks of this many lanes.
const LANES: usize = 8;

#[derive(Clone, Copy, Debug)]
enum Code {
    Input(usize),
    Fill(f64),
    Plus(f64),
    Times(f64),
    /// The sine goes to `out`, and the cosine to the second operand.
    SinCos,
    Chain,
    Unary(Unary),
    Binary(Binary),
}

#[derive(Clone, Copy, Debug)]
struct Instruction {
    code: Code,
    out: usize,
    operands: [usize; 2],
}

#[derive(Debug, Default)]
pub(super) struct Program {
    instructions: Vec<Instruction>,
    /// The register of each result.
    results: Vec<usize>,
    registers: usize,
}

thread_local! {
    static SCRATCH: RefCell<Vec<f64>> = const { RefCell::new(Vec::new()) };
}

impl Program {
    /// The steps that `results` need. A register is free again after the last step that reads it.
    pub fn new(graph: &Graph, results: &[Id]) -> Self {
        let lowered = |id: Id| match graph.steps[id] {
            Step::Input(index) => (Code::Input(index), 0),
            Step::Constant(bits) => (Code::Fill(f64::from_bits(bits)), 0),
            Step::Unary(Unary::Sin | Unary::Cos, _) => (Code::SinCos, 1),
            Step::Unary(function, _) => (Code::Unary(function), 1),
            Step::Chain(..) => (Code::Chain, 2),
            Step::Binary(operator, _, b) => match (operator, graph.number(b)) {
                (Binary::Add, Some(number)) => (Code::Plus(number), 1),
                (Binary::Multiply, Some(number)) => (Code::Times(number), 1),
                _ => (Code::Binary(operator), 2),
            },
        };
        let reads = |id: Id| graph.steps[id].operands().take(lowered(id).1);
        let mut last_read: Vec<Option<Id>> = vec![None; graph.steps.len()];
        results.iter().for_each(|&id| last_read[id] = Some(Id::MAX));
        for id in (0..graph.steps.len()).rev() {
            if last_read[id].is_some() {
                reads(id).for_each(|operand| _ = last_read[operand].get_or_insert(id));
            }
        }
        // Register 0 takes the sine or cosine that nothing reads.
        let mut program = Self { registers: 1, ..Self::default() };
        let (mut held, mut free) = (vec![0; graph.steps.len()], Vec::new());
        for id in (0..graph.steps.len()).filter(|&id| last_read[id].is_some()) {
            if held[id] == 0 {
                let mut hold = |id: Id| {
                    held[id] = free.pop().unwrap_or_else(|| {
                        program.registers += 1;
                        program.registers - 1
                    });
                };
                let (code, mut operands) = (lowered(id).0, [0; 2]);
                let out = if let Step::Unary(Unary::Sin | Unary::Cos, angle) = graph.steps[id] {
                    let pair = [Unary::Sin, Unary::Cos].map(|function| {
                        graph
                            .find(Step::Unary(function, angle))
                            .filter(|&id| last_read[id].is_some())
                    });
                    pair.into_iter().flatten().for_each(hold);
                    let [sine, cosine] = pair.map(|id| id.map_or(0, |id| held[id]));
                    operands[1] = cosine;
                    sine
                } else {
                    hold(id);
                    held[id]
                };
                reads(id).enumerate().for_each(|(k, operand)| operands[k] = held[operand]);
                program.instructions.push(Instruction { code, out, operands });
            }
            for operand in reads(id).filter(|&operand| last_read[operand] == Some(id)) {
                if !free.contains(&held[operand]) {
                    free.push(held[operand]);
                }
            }
        }
        program.results = results.iter().map(|&id| held[id]).collect();
        program
    }

    /// Evaluates at `count` points. `read(input, start, row)` fills `row` with an input's values from
    /// point `start` on, and `write(result, start, row)` receives a result's.
    #[inline]
    pub fn run(
        &self,
        count: usize,
        read: impl Fn(usize, usize, &mut [f64]),
        mut write: impl FnMut(usize, usize, &[f64]),
    ) {
        SCRATCH.with_borrow_mut(|scratch| {
            if scratch.len() < self.registers * BATCH + LANES {
                scratch.resize(self.registers * BATCH + LANES, 0.0);
            }
            // Each block fills one line of the cache; a store across two takes twice as long.
            let skipped = scratch.as_ptr().align_offset(size_of::<[f64; LANES]>()).min(LANES);
            let scratch = &mut scratch[skipped..];
            for start in (0..count).step_by(BATCH) {
                let length = BATCH.min(count - start);
                let read = |input: usize, row: &mut [f64]| read(input, start, row);
                let stride = if length == 1 {
                    self.execute::<1>(scratch, 1, &read)
                } else {
                    pulp::Arch::new().dispatch(Batch {
                        program: self,
                        scratch,
                        length,
                        read: &read,
                    })
                };
                for (index, register) in self.results.iter().enumerate() {
                    write(index, start, &scratch[register * stride..][..length]);
                }
            }
        });
    }

    /// Returns how far apart the registers lie in `scratch`.
    #[inline(always)]
    fn execute<const W: usize>(
        &self,
        scratch: &mut [f64],
        length: usize,
        read: &dyn Fn(usize, &mut [f64]),
    ) -> usize {
        let blocks = length.div_ceil(W);
        let rows = scratch.as_chunks_mut::<W>().0;
        for instruction in &self.instructions {
            let Instruction { out, operands: [a, b], .. } = *instruction;
            let (out, a, b) = (out * blocks, a * blocks, b * blocks);
            macro_rules! lanes {
                (|$x:pat_param, $y:pat_param| $value:expr) => {
                    for k in 0..blocks {
                        let (left, right) = (rows[a + k], rows[b + k]);
                        rows[out + k] = lanewise!(|i| {
                            let ($x, $y) = (left[i], right[i]);
                            $value
                        });
                    }
                };
            }
            match instruction.code {
                Code::Input(index) => {
                    let (row, rest) =
                        rows[out..out + blocks].as_flattened_mut().split_at_mut(length);
                    read(index, row);
                    rest.fill(row[0]);
                }
                Code::Fill(number) => rows[out..out + blocks].fill([number; W]),
                Code::Plus(number) => lanes!(|x, _| x + number),
                Code::Times(number) => lanes!(|x, _| x * number),
                Code::Chain => lanes!(|x, y| if y == 0.0 { 0.0 } else { x * y }),
                Code::SinCos => {
                    for k in 0..blocks {
                        [rows[out + k], rows[b + k]] = kernels::sin_cos(rows[a + k]);
                    }
                }
                Code::Unary(Unary::Negate) => lanes!(|x, _| -x),
                Code::Unary(Unary::Abs) => lanes!(|x, _| x.abs()),
                Code::Unary(Unary::Sqrt) => lanes!(|x, _| x.sqrt()),
                Code::Binary(Binary::Add) => lanes!(|x, y| x + y),
                Code::Binary(Binary::Subtract) => lanes!(|x, y| x - y),
                Code::Binary(Binary::Multiply) => lanes!(|x, y| x * y),
                Code::Binary(Binary::Divide) => lanes!(|x, y| x / y),
                Code::Unary(function) => {
                    let flat = rows.as_flattened_mut();
                    for i in 0..length {
                        flat[out * W + i] = flat[a * W + i].unary(function);
                    }
                }
                Code::Binary(operator) => {
                    let flat = rows.as_flattened_mut();
                    for i in 0..length {
                        flat[out * W + i] = flat[a * W + i].binary(operator, flat[b * W + i]);
                    }
                }
            }
        }
        blocks * W
    }
}

/// One batch, compiled for each set of vector instructions that the machine may have.
struct Batch<'a> {
    program: &'a Program,
    scratch: &'a mut [f64],
    length: usize,
    read: &'a dyn Fn(usize, &mut [f64]),
}

impl pulp::WithSimd for Batch<'_> {
    type Output = usize;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> usize {
        self.program.execute::<LANES>(self.scratch, self.length, self.read)
    }
}
