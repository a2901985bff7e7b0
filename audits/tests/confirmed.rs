//! Each finding, confirmed by a plain loop that uses neither hyperpctl nor the references in `src`.
//!
//! An exact probability is a formula, or was computed with mpmath.

use std::convert::Infallible;
use std::time::Duration;

use exponential_backoff::Backoff;
use fastbloom::BloomFilter;
use nanorand::{Rng as _, WyRand};
use rand::{Rng, RngExt, SeedableRng, TryRng};
use rand_distr::multi::Dirichlet;
use rand_distr::{
    Beta, Binomial, Distribution, FisherF, Geometric, Hypergeometric, InverseGaussian, LogNormal,
    NormalInverseGaussian, SkewNormal, StudentT, Triangular, Zeta, Zipf,
};
use rand_pcg::Pcg64;

/// The standard error of a frequency is then at most 0.0008.
const SAMPLES: u32 = 400_000;

/// Asserts that `event` has about the frequency `seen`, which is well away from its `exact` probability.
#[track_caller]
fn occurs(seen: f64, exact: f64, mut event: impl FnMut(&mut Pcg64) -> bool) {
    let mut rng = Pcg64::seed_from_u64(0);
    let hits = (0..SAMPLES).filter(|_| event(&mut rng)).count();
    let frequency = hits as f64 / f64::from(SAMPLES);
    assert!((frequency - seen).abs() < 0.004, "the frequency is {frequency}, not {seen}");
    assert!((frequency - exact).abs() > 0.01, "the frequency {frequency} is near {exact}");
}

#[test]
fn beta_is_biased_where_a_shape_is_large() {
    // With a first shape of 1, the probability above x is (1 − x)^b.
    let single = Beta::new(1f32, 9e6).unwrap();
    occurs(0.912, f64::exp(-9e6 * 1.46e-8), |rng| single.sample(rng) > 1.46e-8);
    let double = Beta::new(1.0, 5e15).unwrap();
    occurs(0.936, f64::exp(-5e15 * 2e-17), |rng| double.sample(rng) > 2e-17);
}

#[test]
fn binomial_is_biased_for_a_huge_n() {
    let n = 189_151_184_601_219_081;
    let sampler = Binomial::new(n, 0.9999999999999986).unwrap();
    occurs(0.866, 0.8875, |rng| (231..=293).contains(&(n - sampler.sample(rng))));
}

#[test]
fn dirichlet_rounds_only_its_last_coordinate_to_zero() {
    // Both are below the least float with a probability of about (5e-324)^0.01 / 2.
    let sampler = Dirichlet::new(&[0.01, 0.01]).unwrap();
    occurs(0.346, 0.0003, |rng| sampler.sample(rng)[1] == 0.0);
}

#[test]
fn geometric_is_biased_for_a_tiny_probability() {
    let sampler = Geometric::new(3e-16).unwrap();
    occurs(0.264, f64::exp(-3e-16 * 4e15), |rng| sampler.sample(rng) as f64 >= 4e15);
}

#[test]
fn hypergeometric_refuses_modest_populations() {
    assert!(Hypergeometric::new(10_000, 100, 100).is_err());
    assert!(Hypergeometric::new(65_630, 63, 63).is_err());
    assert!(Hypergeometric::new(1080, 103, 103).is_err());
}

#[test]
fn hypergeometric_is_biased_for_a_huge_population() {
    let sampler =
        Hypergeometric::new(156_666_839_654_258, 21_408_917_075_159, 21_408_917_200_055).unwrap();
    occurs(0.963, 0.9300, |rng| sampler.sample(rng) >= 2_925_580_119_735);
}

/// A generator that panics once it has given its ration of numbers.
struct Rationed(Pcg64, u32);

impl TryRng for Rationed {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        self.try_next_u64().map(|word| word as u32)
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        self.1 = self.1.checked_sub(1).expect("the ration is spent");
        Ok(self.0.next_u64())
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        self.0.try_fill_bytes(bytes)
    }
}

#[test]
#[should_panic = "the ration is spent"]
fn hypergeometric_gives_no_sample_from_ten_million_numbers() {
    let sampler =
        Hypergeometric::new(9_999_999_999_999_998, 1_250_000_349_446_880, 5_872_700_122_323_787);
    sampler.unwrap().sample(&mut Rationed(Pcg64::seed_from_u64(0), 10_000_000));
}

#[test]
fn inverse_gaussian_has_holes_where_its_mean_is_far_above_its_shape() {
    let single = InverseGaussian::new(500f32, 1.0).unwrap();
    occurs(0.0, 0.0235, |rng| (0.1832..0.2441).contains(&single.sample(rng)));
    let double = InverseGaussian::new(1.0, 1e-7).unwrap();
    occurs(0.0, 0.0173, |rng| (1.941e-8..2.384e-8).contains(&double.sample(rng)));
}

#[test]
fn normal_inverse_gaussian_has_an_atom_for_a_tiny_alpha() {
    let sampler = NormalInverseGaussian::new(3e-8, 0.0).unwrap();
    occurs(0.031, 0.0, |rng| sampler.sample(rng) == 0.0);
}

#[test]
fn log_normal_is_constant_for_a_tiny_cv() {
    // The standard deviation should be 45 million times the spacing of floats.
    let sampler = LogNormal::from_mean_cv(1.0, 1e-8).unwrap();
    occurs(1.0, 0.0, |rng| sampler.sample(rng) == 1.0);
}

#[test]
fn squares_of_parameters_overflow() {
    let log_normal = LogNormal::from_mean_cv(2e154f64, 1.0).unwrap();
    occurs(1.0, 0.0, |rng| log_normal.sample(rng).is_infinite());
    let skew_normal = SkewNormal::new(0.0, 1.0, 2e154).unwrap();
    occurs(1.0, 0.0, |rng| skew_normal.sample(rng) == 0.0);
    let triangular = Triangular::new(0.0, 2e154, 0.0).unwrap();
    occurs(0.551, 0.0, |rng| triangular.sample(rng) == f64::NEG_INFINITY);
    let inverse_gaussian = InverseGaussian::new(2e153, 2e153).unwrap();
    occurs(0.027, 0.0, |rng| inverse_gaussian.sample(rng) == 0.0);
}

#[test]
fn student_and_fisher_overflow_too_soon_with_little_freedom() {
    let student = StudentT::new(0.01f64).unwrap();
    occurs(0.028, 0.0008, |rng| student.sample(rng).is_infinite());
    let fisher = FisherF::new(3e11f64, 0.005).unwrap();
    occurs(0.181, 0.1673, |rng| fisher.sample(rng).is_infinite());
    let fisher = FisherF::new(0.001f64, 0.001).unwrap();
    occurs(0.475, 0.0, |rng| fisher.sample(rng).is_nan());
}

#[test]
fn zeta_has_too_heavy_a_tail_near_one() {
    let single = Zeta::new(1.1f32).unwrap();
    occurs(0.228, 0.1689, |rng| single.sample(rng) > 3e7);
    let double = Zeta::new(1.01).unwrap();
    occurs(0.770, 0.7039, |rng| double.sample(rng) > 1e15);
}

#[test]
fn zipf_exceeds_n() {
    let fraction = Zipf::new(1.1, 0.0).unwrap();
    occurs(0.091, 0.0, |rng| fraction.sample(rng) > 1.1);
    let single = Zipf::new(2f32, 0.999999).unwrap();
    occurs(0.023, 0.0, |rng| single.sample(rng) == 3.0);
    let double = Zipf::new(2.0, 0.9999999999999972).unwrap();
    occurs(0.019, 0.0, |rng| double.sample(rng) == 3.0);
}

#[test]
fn nanorand_never_gives_the_maximum_of_a_type() {
    let mut rng = WyRand::new_seed(0);
    occurs(0.0, 0.5, |_| rng.generate_range(i64::MAX - 1..=i64::MAX) == i64::MAX);
    occurs(0.0, 0.5, |_| rng.generate_range(254..=255u8) == 255);
}

/// The third delay in seconds, which is 4 without jitter.
fn third_delay(jitter: f32) -> f64 {
    let mut backoff = Backoff::new(10, Duration::from_secs(1), None);
    backoff.set_jitter(jitter);
    backoff.iter().nth(2).flatten().unwrap().as_secs_f64()
}

#[test]
#[should_panic = "empty range"]
fn exponential_backoff_panics_for_a_small_jitter() {
    third_delay(0.009);
}

#[test]
fn exponential_backoff_never_lengthens_a_delay_a_little() {
    fastrand::seed(0);
    occurs(0.0, 0.2, |_| (4.004..4.164).contains(&third_delay(0.1)));
}

#[test]
fn fastbloom_exceeds_a_high_rate() {
    // It sets one of 128 bits for each of the 227 items, so the rate is 1 − (127/128)^227.
    occurs(0.831, 0.8, |rng| {
        let mut filter = BloomFilter::with_false_pos(0.8).seed(&rng.random()).expected_items(227);
        for item in 0..227 {
            filter.insert(&item);
        }
        filter.contains(&227)
    });
}
