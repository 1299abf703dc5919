//! The judge as an instrument: how often it is wrong about series whose nature is known.
//!
//! `cargo test -p gfem-verify --lib judge::rates -- --nocapture` prints the rates.

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};
use serde_json::{Value, json};

use super::finding;
use crate::record::{Check, Point, Status};

const SERIES: usize = 1000;

/// The random constants of one series.
struct Draw {
    /// The claimed order.
    p: f64,
    /// The share of the bad term on the finest mesh, from 0.05 to 0.3.
    share: f64,
    /// From −1 to 1.
    a: f64,
    finest: f64,
}

/// What the claim is, and the most that may be judged wrongly, in percent.
#[derive(Clone, Copy)]
enum Truth {
    /// It is never refuted, and fails to hold at most this often.
    True(f64),
    /// It holds at most this often.
    False(f64),
}
use Truth::{False, True};

struct Kind {
    name: &'static str,
    shape: fn(&Draw, f64) -> f64,
    noise: f64,
    /// With halvings; with steps of 1.3 to 2.5; with halvings and three digits.
    truths: [Truth; 3],
}

const fn kind(
    name: &'static str,
    shape: fn(&Draw, f64) -> f64,
    noise: f64,
    truths: [Truth; 3],
) -> Kind {
    Kind { name, shape, noise, truths }
}

fn bend(draw: &Draw, h: f64) -> f64 {
    1.0 + draw.a * h
}

fn slower_term(draw: &Draw, h: f64) -> f64 {
    (1.0 + draw.share * draw.finest / h).sqrt()
}

/// Factors of h^p. The last two lie at the edge of what a few points can show.
const ORDERS: [Kind; 10] = [
    kind("clean", bend, 0.0, [True(1.0), True(2.0), True(30.0)]),
    kind("noise of 2 %", |_, _| 1.0, 0.02, [True(10.0), True(20.0), True(10.0)]),
    kind("slower term", slower_term, 0.0, [False(1.0); 3]),
    kind(
        "floor",
        |d, h| (1.0 + d.share * (d.finest / h).powf(2.0 * d.p)).sqrt(),
        0.0,
        [False(1.0); 3],
    ),
    kind("added floor", |d, h| 1.0 + d.share * (d.finest / h).powf(d.p), 0.0, [False(1.0); 3]),
    kind("added term of order p − 1", |d, h| 1.0 + d.share * d.finest / h, 0.0, [False(1.0); 3]),
    kind("logarithm", |_, h| -h.ln(), 0.0, [False(1.0); 3]),
    kind("order p − ½, noise of 2 %", |d, h| bend(d, h) / h.sqrt(), 0.02, [False(1.0); 3]),
    kind("slower term, noise of 0.2 %", slower_term, 0.002, [False(50.0); 3]),
    kind(
        "slower term under a fading one",
        |d, h| slower_term(d, h) * bend(d, h),
        0.0,
        [False(50.0); 3],
    ),
];

const TRENDS: [Kind; 10] = [
    kind("levels off like h", |d, h| 1.0 + 2.0 * d.a * h, 0.0, [True(1.0), True(1.0), True(10.0)]),
    kind(
        "levels off like √h",
        |d, h| 1.0 + d.a * h.sqrt(),
        0.0,
        [True(1.0), True(10.0), True(30.0)],
    ),
    kind("wobbles by 4 %", |_, _| 1.0, 0.04, [True(10.0); 3]),
    kind("logarithm", |d, h| 2.0 + 2.0 * d.a - h.ln(), 0.0, [False(1.0); 3]),
    kind("root of a logarithm", |d, h| 1.0 + d.a + (-h.ln()).sqrt(), 0.0, [False(1.0); 3]),
    kind(
        "logarithm under a fading term",
        |d, h| 3.0 - h.ln() + 10.0 * d.a * h,
        0.0,
        [False(1.0); 3],
    ),
    kind("power 0.1 to 0.2", |d, h| h.powf(-0.15 - d.a / 20.0), 0.0, [False(1.0); 3]),
    kind("power ½, noise of 4 %", |_, h| h.powf(-0.5), 0.04, [False(1.0); 3]),
    kind("power that shows late", |d, h| 1.0 + d.share * d.finest / h, 0.0, [False(1.0); 3]),
    kind(
        "power 0.1 to 0.2, noise of 4 %",
        |d, h| h.powf(-0.15 - d.a / 20.0),
        0.04,
        [False(5.0); 3],
    ),
];

struct Random(TestRng);

impl Random {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * (self.0.next_u64() >> 11) as f64 / (1_u64 << 53) as f64
    }

    /// By Box and Muller's transform.
    fn normal(&mut self) -> f64 {
        let radius = (-2.0 * (1.0 - self.between(0.0, 1.0)).ln()).sqrt();
        radius * self.between(0.0, std::f64::consts::TAU).cos()
    }
}

/// Judges series of at least `fewest` and at most 6 points. `claim` gives the rule for a draw, and
/// the value for a factor and an h.
fn measure(
    title: &str,
    kinds: &[Kind],
    fewest: f64,
    rule: impl Fn(&Draw) -> Value,
    value: impl Fn(&Draw, f64, f64) -> f64,
) {
    let mut random = Random(TestRng::from_seed(RngAlgorithm::ChaCha, &[1; 32]));
    let mut table =
        format!("{title}: % that hold / are refuted; halvings | uneven steps | 3 digits\n");
    let mut is_good = true;
    for kind in kinds {
        table += &format!("| {} |", kind.name);
        for (variant, truth) in kind.truths.into_iter().enumerate() {
            let mut judged = |_| {
                let mut hs = vec![0.125];
                for _ in 1..random.between(fewest, 7.0) as usize {
                    let step = if variant == 1 { random.between(1.3, 2.5) } else { 2.0 };
                    hs.push(hs[hs.len() - 1] / step);
                }
                let p = [0.5, 1.0, 2.0, 3.0][random.between(0.0, 4.0) as usize];
                let (share, a) = (random.between(0.05, 0.3), random.between(-1.0, 1.0));
                let draw = Draw { p, share, a, finest: hs[hs.len() - 1] };
                let (scale, digits) = (10_f64.powf(random.between(0.0, 1.0)), [6, 6, 2][variant]);
                let point = |h: f64| {
                    let factor = (kind.shape)(&draw, h) * (1.0 + kind.noise * random.normal());
                    let printed = format!("{:.digits$e}", scale * value(&draw, factor, h));
                    let mut point = Point { h, ..Point::default() };
                    point.readings.set("q", printed.parse().unwrap());
                    point
                };
                let points: Vec<Point> = hs.into_iter().map(point).collect();
                let check = json!({"quantity": "q", "rule": rule(&draw)});
                finding(&serde_json::from_value::<Check>(check).unwrap(), &points, Some("cells"))
                    .status
            };
            let statuses: Vec<Status> = (0..SERIES).map(&mut judged).collect();
            let [holds, refuted] = [Status::Holds, Status::Refuted].map(|wanted| {
                100.0 * statuses.iter().filter(|&&status| status == wanted).count() as f64
                    / SERIES as f64
            });
            let is_within = match truth {
                True(most) => refuted == 0.0 && 100.0 - holds <= most,
                False(most) => holds <= most,
            };
            table += &format!(
                " {holds:.1} / {refuted:.1}{} |",
                if is_within { "" } else { " (too many)" }
            );
            is_good &= is_within;
        }
        table += "\n";
    }
    println!("{table}");
    assert!(is_good, "the judge is wrong too often");
}

fn power(draw: &Draw, factor: f64, h: f64) -> f64 {
    factor * h.powf(draw.p)
}

#[test]
fn order() {
    let rule = |draw: &Draw| json!({"order": {"order": draw.p, "tolerance": 0.1, "fit_last": 3}});
    measure("order: p, tolerance: 0.1", &ORDERS, 4.0, rule, power);
}

#[test]
fn order_at_least() {
    let rule = |draw: &Draw| json!({"order_at_least": {"order": draw.p - 0.1, "fit_last": 3}});
    measure("order_at_least: p - 0.1", &ORDERS, 4.0, rule, power);
}

#[test]
fn bounded() {
    let is_above = |draw: &Draw| draw.p < 1.5;
    let rule = |draw: &Draw| json!({"bounded": if is_above(draw) { "above" } else { "below" }});
    let value = |draw: &Draw, factor: f64, _| if is_above(draw) { factor } else { 1.0 / factor };
    measure("bounded", &TRENDS, 5.0, rule, value);
}
