//! The time that each step takes, for `-v`.

use std::time::Instant;

/// Runs a step, and logs how long it took.
pub fn timed<T>(step: &'static str, work: impl FnOnce() -> T) -> T {
    // WebAssembly has no clock, and no log.
    if !tracing::enabled!(tracing::Level::INFO) {
        return work();
    }
    let (start, result) = (Instant::now(), work());
    tracing::info!("{step}: {:.1} ms", start.elapsed().as_secs_f64() * 1e3);
    result
}
