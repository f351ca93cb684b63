//! What a process has used, for the benchmarks. Each is `None` without Linux's `/proc`.

use std::fs::read_to_string;

/// The user and system time of this process.
pub fn own_seconds() -> Option<f64> {
    seconds_from(11)
}

/// The user and system time of the children that have ended.
pub fn children_seconds() -> Option<f64> {
    seconds_from(13)
}

/// The sum of two neighbouring columns after the process's name, which count hundredths.
fn seconds_from(column: usize) -> Option<f64> {
    let stat = read_to_string("/proc/self/stat").ok()?;
    let ticks = stat.rsplit_once(')')?.1.split_whitespace().skip(column).take(2);
    ticks.map(|ticks| Some(ticks.parse::<f64>().ok()? / 100.0)).sum()
}

/// The most memory that a running process has held.
pub fn peak_kib(process: u32) -> Option<usize> {
    let status = read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    line.trim_end_matches("kB").trim().parse().ok()
}
